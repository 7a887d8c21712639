import { constants } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { Ready, Registration, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkString, rangeError, systemError } from '@edgewise/core/internal';
import { Handle } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';

/** Past so many that are unread, a signal merges with an earlier one of its name. */
const MOST_UNREAD = 1024;

/** Listens on `process`. It is apart from the handle, so that listening does not keep that from collection. */
class SignalListener {
  readonly registration = new Registration();
  readonly unread: NodeJS.Signals[] = [];
  readonly #listeners: Map<NodeJS.Signals, () => void>;

  constructor(names: readonly NodeJS.Signals[]) {
    this.#listeners = new Map(names.map((name) => [name, () => this.#note(name)]));
  }

  open(): void {
    for (const [name, listener] of this.#listeners) process.on(name, listener);
  }

  close(): void {
    for (const [name, listener] of this.#listeners) process.off(name, listener);
    this.registration.close();
  }

  #note(name: NodeJS.Signals): void {
    if (this.unread.length < MOST_UNREAD || !this.unread.includes(name)) this.unread.push(name);
    this.registration.setReadiness(Ready.READABLE);
  }
}

const unreachable = new FinalizationRegistry<SignalListener>((listener) => listener.close());

/** What `signals` returns. */
export class Signals extends Handle<NodeJS.Signals> {
  readonly #io: PollEvented<SignalListener>;

  /** @internal */
  constructor(names: readonly NodeJS.Signals[]) {
    super();
    const listener = new SignalListener(names);
    this.#io = new PollEvented(listener, { interest: Ready.READABLE });
    unreachable.register(this, listener);
    try {
      listener.open();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  /** Gives the signals their default action back, unless something else listens for them. */
  close(): void {
    this.#io.deregister().close();
  }

  /** @internal */
  protected pull(): NodeJS.Signals | WouldBlock {
    return this.counted(this.#io.source.unread.shift() ?? WOULD_BLOCK);
  }
}

/**
 * A receiver of the signals that the process gets, from this call until it is closed. Meanwhile they do not
 * end the process. Reads are safe to cancel, and only a pending read keeps the process alive.
 *
 * Node gives signals to the main thread alone, so in a worker this throws `ENOTSUP`.
 */
export function signals(...names: NodeJS.Signals[]): Signals {
  if (names.length === 0) throw rangeError('names', "at least one signal, such as 'SIGINT'", names);
  for (const name of names) {
    const known = Object.hasOwn(constants.signals, checkString('names[]', name));
    if (known && name !== 'SIGKILL' && name !== 'SIGSTOP') continue;
    throw rangeError('names[]', "a signal that this system lets a process catch, such as 'SIGINT'", name);
  }
  if (!isMainThread) throw systemError('ENOTSUP', 'signals', undefined, 'only the main thread gets signals');
  return new Signals(names);
}
