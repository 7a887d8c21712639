import type { Fd, MessageInfo } from '@edgewise/core';
import { checkArray, checkInteger, rangeError, systemError } from '@edgewise/core/internal';

/** A descriptor to pass: its number, or a handle that has one. */
export type Passable = number | { readonly fd: number };

/** Data, and the descriptors that have arrived. They are the receiver's to close. */
export interface DataWithFds {
  readonly data: Buffer;
  readonly fds: Fd[];
}

const MOST_PER_MESSAGE = 253;
// Without a limit, a peer could use up the descriptors of a program that never asks for any.
const MOST_UNCLAIMED = 1024;

/** Checks descriptors, and copies the list. A handle is asked for its number only when it is sent. */
export function checkFds(fds: readonly Passable[]): Passable[] {
  if (checkArray('fds', fds).length > MOST_PER_MESSAGE) {
    throw rangeError('fds.length', `at most ${MOST_PER_MESSAGE}`, fds.length);
  }
  for (const each of fds) checkInteger('fds[]', typeof each === 'object' ? each?.fd : each, -1);
  return [...fds];
}

/** The descriptors that have come over a connection, and that the program has yet to take. */
export class PassedFds {
  #fds: Fd[] = [];
  #loss: Error | undefined = undefined;

  add({ fds, fdsTruncated }: MessageInfo<unknown>): void {
    if (fdsTruncated) this.#lose('EMFILE', 'the process may open no more');
    for (const fd of fds) {
      if (this.#fds.length < MOST_UNCLAIMED) this.#fds.push(fd);
      else {
        fd.close();
        this.#lose('ENOBUFS', `${MOST_UNCLAIMED} were waiting for takeFds()`);
      }
    }
  }

  /** Throws, once, if any have been dropped. The others stay for the next call. */
  take(): Fd[] {
    const loss = this.#loss;
    this.#loss = undefined;
    if (loss) throw loss;
    return this.#fds.splice(0);
  }

  close(): void {
    for (const fd of this.#fds.splice(0)) fd.close();
    this.#loss = undefined;
  }

  #lose(code: string, why: string): void {
    this.#loss ??= systemError(code, 'recvmsg', undefined, `passed descriptors were dropped: ${why}`);
  }
}
