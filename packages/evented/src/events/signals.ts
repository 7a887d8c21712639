import { constants } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { Ready, Registration, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkString, rangeError, systemError } from '@edgewise/core/internal';
import { Handle } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';

/** Once this many are unread, a signal is dropped if one of its name is among them. */
const MOST_UNREAD = 1024;

/** What `signals` returns. Its listeners on `process` keep it from being collected until it is closed. */
export class Signals extends Handle<NodeJS.Signals> {
  readonly #io = new PollEvented(new Registration(), { interest: Ready.READABLE });
  readonly #unread: NodeJS.Signals[] = [];
  readonly #listeners: Map<NodeJS.Signals, () => void>;

  /** @internal */
  constructor(names: readonly NodeJS.Signals[]) {
    super();
    this.#listeners = new Map(names.map((name) => [name, () => this.#note(name)]));
    try {
      for (const [name, listener] of this.#listeners) process.on(name, listener);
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
    for (const [name, listener] of this.#listeners) process.off(name, listener);
    this.#io.deregister().close();
  }

  /** @internal */
  protected pull(): NodeJS.Signals | WouldBlock {
    return this.counted(this.#unread.shift() ?? WOULD_BLOCK);
  }

  #note(name: NodeJS.Signals): void {
    // Another listener for the same signal may just have closed it.
    if (this.#io.closed) return;
    if (this.#unread.length < MOST_UNREAD || !this.#unread.includes(name)) this.#unread.push(name);
    this.#io.source.setReadiness(Ready.READABLE);
  }
}

/**
 * A receiver of the signals that the process gets, from this call until it is closed. Meanwhile they do not
 * end the process, even if nothing refers to the handle any more. Reads are safe to cancel, and only a pending read
 * keeps the process alive.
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
