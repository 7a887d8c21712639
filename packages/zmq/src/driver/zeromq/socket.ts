// A zeromq socket made non-blocking. Its own waiting cannot be cancelled, so it is never allowed to wait:
// each call is made under a timeout of 0.

import { codeOf, now, Ready, throwLater } from '@edgewise/core/internal';
import { EVENTS, FD, RCVTIMEO, SNDTIMEO, THREAD_SAFE, TYPE, XPUB_MANUAL } from '../../libzmq/constants.js';
import { socketClosed, zmqError } from '../../libzmq/errors.js';
import type { Event } from '../../libzmq/event.js';
import { type PlainFrame, toFrames } from '../../libzmq/message.js';
import { Label, type SocketType, socketType } from '../../libzmq/socket-types.js';
import type {
  MessageSink,
  MonitorDriver,
  OptionKind,
  OptionValue,
  ReadinessSink,
  SocketDriver,
} from '../driver.js';
import { prepareLoan } from '../lending.js';
import type { RawSocket, Zeromq } from './api.js';
import { attempt, rejectionOf, withoutStacks } from './outcome.js';

const { READABLE } = Ready;

/** The most ms between attempts on a thread-safe socket, whose descriptor zeromq does not give out. */
const RETRY_WITHOUT_DESCRIPTOR = 8;
/** The same for a wrapped socket, whose owner can reset its signal, or close it, unseen. */
const RETRY_WHEN_SHARED = 100;
/** For this long after the commands have been handled, a socket is taken to be up to date. */
const FRESH_MS = 1;

function withoutWarnings(call: () => void): void {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    call();
  } finally {
    process.emitWarning = emitWarning;
  }
}

export class ZeromqSocket implements SocketDriver {
  readonly type: number;
  readonly fd: number | undefined;
  readonly retryInterval: number | undefined;
  arriving: Promise<void> | undefined = undefined;
  lends = false;
  readonly #kind: SocketType;
  readonly #raw: RawSocket;
  readonly #shared: boolean;
  /** When `handleCommands` last ran. */
  #handledAt = -Infinity;
  #readinessSink: ReadinessSink | undefined = undefined;
  /**
   * The copies of the last message's frames, unless libzmq took it. The next send overwrites them, since new memory
   * for each retry would be half of what a stalled peer costs: see the row zmq-stalled-idle on this driver.
   */
  readonly #spareCopies: Buffer[] = [];

  /** @param shared Whether other code has the socket too. */
  constructor(raw: RawSocket, shared: boolean) {
    this.#raw = raw;
    this.#shared = shared;
    this.type = raw.getInt32Option(TYPE) as number;
    this.#kind = socketType(this.type);
    if (raw.getBoolOption(THREAD_SAFE)) this.retryInterval = RETRY_WITHOUT_DESCRIPTOR;
    else {
      // On 64-bit Windows the descriptor is a SOCKET, and libzmq insists on the exact size.
      const wide = process.platform === 'win32' && process.arch !== 'ia32';
      this.fd = (wide ? raw.getUint64Option(FD) : raw.getInt32Option(FD)) as number;
      this.retryInterval = shared ? RETRY_WHEN_SHARED : undefined;
    }
  }

  get lost(): boolean {
    return this.#raw.closed;
  }

  attach(readinessSink: ReadinessSink): void {
    this.#readinessSink = readinessSink;
  }

  // Where ZMQ_EVENTS may not be read, a disconnect that fails will do: it handles commands before it reads its address.
  handleCommands(): void {
    this.#handledAt = now();
    if (!this.#kind.peeks) this.events();
    else if (this.#usable()) {
      try {
        withoutStacks(() => this.#raw.disconnect(''));
      } catch {}
    }
  }

  events(): Ready {
    if (!this.#usable()) return 0;
    return this.#readEvents() | (this.arriving ? READABLE : 0);
  }

  // Reading `readable` can take the first frame of a message, so each true answer is followed by a receive at once.
  receive(sink: MessageSink, limit: number): number {
    if (this.arriving || !this.#usable()) return 0;
    const taken: Promise<unknown[]>[] = [];
    this.#withoutWaiting(RCVTIMEO, () => {
      while (taken.length < limit && this.#raw.readable) taken.push(this.#raw.receive());
    });
    // `readable` is also true for a message that a Request or a Reply then discards. That receive fails with EAGAIN.
    const skip = (error: unknown) => codeOf(error) === 'EAGAIN' || throwLater(error);
    for (const promise of taken) promise.then((message) => sink.push(message), skip);
    const finish = () => {
      this.arriving = undefined;
      this.#readinessSink?.markReady(READABLE);
    };
    this.arriving = taken.at(-1)?.then(finish, finish);
    return taken.length;
  }

  get properties(): readonly string[] {
    return [];
  }

  set properties(names: readonly string[]) {
    if (names.length === 0) return;
    throw zmqError('ENOTSUP', 'set metadata', 'The zeromq driver cannot read the properties of a message');
  }

  send(message: unknown): boolean {
    const frames = toFrames(message).map((frame, i) => this.#toBuffer(frame, i));
    if (!this.#usable()) return false;
    // Converting a frame may have run a user's code.
    if (this.#raw.closed) throw socketClosed('send');
    let error = withoutStacks(() => this.#sendOnce(frames));
    // A send may not have handled the commands, and one of those may bring what it lacked. A lack of room is
    // believed if they have only just been handled, as they have while stalled peers are tried one after another.
    if (error !== undefined && (error.code !== 'EAGAIN' || now() > this.#handledAt + FRESH_MS)) {
      this.handleCommands();
      error = withoutStacks(() => this.#sendOnce(frames));
    }
    if (error?.code !== 'EAGAIN') this.#spareCopies.length = 0;
    if (error === undefined) return true;
    if (['EAGAIN', 'EFSM', 'EBUSY'].includes(error.code)) return false;
    Error.captureStackTrace(error);
    throw error;
  }

  getOption(id: number, kind: OptionKind, name: string): OptionValue {
    return attempt(`get ${name}`, () => this.#raw[`get${kind}Option`](id));
  }

  setOption(id: number, kind: OptionKind, name: string, value: OptionValue): void {
    const set = () => attempt(`set ${name}`, () => this.#raw[`set${kind}Option`](id, value));
    // zeromq warns that `manual` will not apply to the connections that there are, which is not so.
    if (id === XPUB_MANUAL) withoutWarnings(set);
    else set();
  }

  bind(address: string): void {
    attempt(`bind ${address}`, () => this.#raw.bindSync(address));
  }

  connect(address: string): void {
    attempt(`connect ${address}`, () => this.#raw.connect(address));
  }

  // libzmq has one call for both actions. zeromq 6.8's `unbindSync` cannot be used, since by mistake it binds.
  detach(address: string, action: string): void {
    attempt(`${action} ${address}`, () => this.#raw.disconnect(address));
  }

  openSibling(type: number): ZeromqSocket {
    const { constructor: Socket, context } = this.#raw;
    return new ZeromqSocket(new (Socket as Zeromq['Socket'])(type, { context }), false);
  }

  membership(action: 'join' | 'leave', group: Buffer): void {
    attempt(`${action} ${group}`, () => this.#raw[action](group));
  }

  monitor(): MonitorDriver {
    const { events } = this.#raw;
    let readinessSink: ReadinessSink;
    let asked = false;
    let held: Event | undefined;
    const hold = (event: Event) => {
      held = event;
      asked = false;
      readinessSink.markReady(READABLE);
    };
    return {
      fd: undefined,
      attach(to) {
        readinessSink = to;
      },
      // zeromq's observer is left open: closing it would block an I/O thread at the socket's next event.
      close() {},
      next() {
        const event = held;
        held = undefined;
        if (event === undefined && !asked) {
          events.receive().then(hold, () => hold({ type: 'end' }));
          asked = true;
        }
        return event;
      },
    };
  }

  close(): void {
    this.#raw.close();
  }

  // zeromq goes on reading a large buffer after its send has resolved, so any frame that is not lent is copied here.
  #toBuffer(frame: PlainFrame, index: number): Buffer | string {
    if (typeof frame === 'string') return frame;
    if (this.lends && prepareLoan(frame)) return Buffer.from(frame.buffer, frame.byteOffset, frame.length);
    const copies = this.#spareCopies;
    if (copies[index]?.length !== frame.length) copies[index] = Buffer.allocUnsafe(frame.length);
    copies[index].set(frame);
    return copies[index];
  }

  // While the owner of a wrapped socket binds it, the socket belongs to another thread and must not be touched. The
  // only way to find that out is to send an empty list of frames, which zeromq then refuses with EBUSY.
  #usable(): boolean {
    if (!this.#shared) return true;
    if (this.#raw.closed) this.#readinessSink?.deregister();
    else if (this.fd === undefined || this.#sendOnce([]) === undefined) return true;
    return false;
  }

  // zeromq's `readable` and `writable` each read ZMQ_EVENTS, and the second could reset a signal for the first.
  // ZMQ_POLLIN and ZMQ_POLLOUT have the values of READABLE and WRITABLE.
  #readEvents(): Ready {
    for (;;) {
      try {
        return this.#raw.getInt32Option(EVENTS) as number;
      } catch (error) {
        // On a socket whose context has ended, nothing is ready.
        if (codeOf(error) !== 'EINTR') return 0;
      }
    }
  }

  #sendOnce(frames: (Buffer | string)[]): { code: string } | undefined {
    const [label, body] = frames as Buffer[];
    const sending = this.#withoutWaiting(SNDTIMEO, () => {
      if (this.#kind.label === Label.GROUP) return this.#raw.send(body, { group: label });
      if (this.#kind.label !== Label.ROUTING_ID) return this.#raw.send(frames);
      return this.#raw.send(body, { routingId: new Uint32Array(Uint8Array.from(label).buffer)[0] });
    });
    return sending === undefined ? { code: 'EBUSY' } : rejectionOf(sending, 'send');
  }

  /** Returns undefined if the socket's owner is using it. */
  #withoutWaiting<T>(option: number, call: () => T): T | undefined {
    const timeout = this.#raw.getInt32Option(option);
    this.#raw.setInt32Option(option, 0);
    try {
      return call();
    } catch (error) {
      if (codeOf(error) === 'EBUSY') return undefined;
      throw error;
    } finally {
      this.#raw.setInt32Option(option, timeout);
    }
  }
}
