import type { CloseHook, Descriptor } from '../fd/descriptor.js';
import { ForeignDescriptor } from '../fd/foreign-descriptor.js';
import { ERROR, HUP, READ_CLOSED, READABLE } from '../operation/ready.js';
import { native } from '../platform/native.js';
import { type Linked, LinkedQueue } from '../runtime/linked-queue.js';
import {
  closeNow,
  discardAllInput,
  discardInput,
  inputState,
  type LingerTerms,
  linger,
  seesReads,
  undelivered,
} from './lingering.js';
import type { Socket } from './socket.js';

/** The connections that have been ended and are still open, and whose peer may yet send. */
const ended = new LinkedQueue<CloseGuard>();
let watchingExit = false;
const seconds = new Int32Array(1);

/**
 * Hears of a connection's reads and writes, to decide whether closing it could destroy what was written. If so, the
 * descriptor lingers. The guard does not refer to the user's handle, and so also serves one that is closed on collection.
 */
export class CloseGuard implements CloseHook, Linked<CloseGuard> {
  queued = false;
  previous: CloseGuard | undefined = undefined;
  next: CloseGuard | undefined = undefined;
  readonly #descriptor: Descriptor;
  readonly #unix: boolean;
  readonly #packets: boolean;
  /** Says whether lingering keeps the process alive. */
  liveness: { readonly refed: boolean };
  /** Which side sent last. It is undefined until this side has written. */
  #lastSender: 'we' | 'peer' | undefined = undefined;
  #ended = false;
  #waived = false;
  /** Whether the latest write is unfinished. A connection that is closed then does not linger. */
  #unfinished = false;
  #shared = false;
  /** Whether a close that resets first waits until the peer has what the kernel holds for it, or has stalled. */
  delaysReset = false;
  /** Whether the socket was made in this process. Others may be reading one that was inherited, until it is ended. */
  sole = false;

  constructor(socket: Socket, liveness: { readonly refed: boolean }) {
    this.#descriptor = socket.descriptor;
    this.#unix = socket.family === 'Unix';
    this.#packets = socket.type !== 'stream';
    this.liveness = liveness;
    socket.descriptor.closeHook = this;
  }

  /** Hears of an attempt at a write. */
  wrote(size: number, finished: boolean): void {
    if (size > 0) this.#lastSender = 'we';
    this.#unfinished = !finished;
  }

  /** Hears that bytes have been read. */
  heard(): void {
    if (this.#lastSender !== undefined) this.#lastSender = 'peer';
  }

  /** Hears that the writing side has been shut, after all that was written. */
  end(): void {
    this.#ended = true;
    if (this.#waived || this.#lastSender === undefined || !this.#descriptor.owned) return;
    ended.add(this);
    CloseGuard.#watchExit();
  }

  /** Hears that there is nothing to protect: the peer can send no more, or the close is meant to be abrupt. */
  waive(): void {
    this.#waived = true;
    ended.delete(this);
  }

  /** Whether another process may have the socket: it came from elsewhere, or its number has been given out. */
  get shared(): boolean {
    return this.#shared || this.#descriptor instanceof ForeignDescriptor;
  }

  /** From now on the socket is neither shut nor read, since that would reach whoever else has it. */
  share(): void {
    this.#shared = true;
  }

  /** Called in place of closing the descriptor. */
  takeOver(): void {
    const needless = this.#waived || this.#unfinished || this.#lastSender === undefined;
    this.waive();
    if (this.delaysReset && this.#lingerBeforeReset()) return;
    if (needless || !this.#lingerIfAtRisk()) closeNow(this.#descriptor.fd);
  }

  /** Returns whether the descriptor now lingers. It is not shut, since the peer must not see an end. */
  #lingerBeforeReset(): boolean {
    const terms = { ...this.#terms(), discard: false };
    const state = inputState(terms.fd);
    // A peer whose bytes wait unread may be blocked in a write, from which only the reset frees it.
    const sending = (state & (READABLE | READ_CLOSED)) === READABLE;
    if (sending || state & (ERROR | HUP) || !isSetToReset(terms.fd) || undelivered(terms) === 0) return false;
    linger(terms, false);
    return true;
  }

  /** Returns whether the descriptor now lingers. */
  #lingerIfAtRisk(): boolean {
    const terms = this.#terms();
    // Input that is unread at the close would give the peer a reset in place of the end.
    const input = discardInput(terms);
    if (input === 'finished' || !this.#atRisk(terms, input === 'some')) return false;
    if (isSetToReset(terms.fd)) return false;
    // The peer must see the end now, as it would from a close.
    const shut = terms.shut || (terms.discard && native.shutdown(terms.fd, false, true) === 0);
    CloseGuard.#watchExit();
    linger({ ...terms, shut }, input === 'some');
    return true;
  }

  #terms(): LingerTerms {
    return {
      fd: this.#descriptor.fd,
      unix: this.#unix,
      packets: this.#packets,
      shut: this.#ended,
      discard: !this.#shared && (this.sole || this.#ended),
      keepAlive: this.liveness.refed,
    };
  }

  #atRisk(terms: LingerTerms, hadInput: boolean): boolean {
    // A Unix socket puts what is written straight into the peer's queue, where no close destroys it. It lingers only
    // after an end, so that a peer that still writes does not fail before it has read.
    if (terms.unix && !terms.shut) return false;
    // If we sent last, the peer may not have read what its kernel has acknowledged, and a reset can make it give up.
    const unconfirmed = this.#lastSender === 'we' && !seesReads(terms);
    return (unconfirmed && (terms.shut || (terms.discard && hadInput))) || undelivered(terms) > 0;
  }

  static #watchExit(): void {
    if (watchingExit) return;
    watchingExit = true;
    // The exit would close the connections that the program has left open, without lingering. So those at risk are
    // closed here first, which keeps the process alive while they linger.
    process.on('beforeExit', () => {
      for (const guard of ended.toArray()) {
        const terms = guard.#terms();
        if (guard.#descriptor.closed) ended.delete(guard);
        else if (terms.keepAlive && (undelivered(terms) > 0 || inputState(terms.fd) & READABLE))
          guard.#descriptor.close();
      }
    });
    process.on('exit', () => {
      for (const guard of ended.toArray()) if (!guard.#descriptor.closed) discardInput(guard.#terms());
      discardAllInput();
    });
  }
}

/** Whether `SO_LINGER` asks for a close to reset the connection. */
function isSetToReset(fd: number): boolean {
  return native.getLinger(fd, seconds) === 0 && seconds[0] === 0;
}
