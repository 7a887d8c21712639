import type { Wait } from '@edgewise/core';
import type { NamedPipe } from './named-pipe.js';
import type { NamedPipeListener } from './named-pipe-listener.js';

/** The promise of a listener, which can also be used without an `await`. A failure to listen fails each use. */
export interface PendingListener extends Promise<NamedPipeListener>, AsyncIterable<NamedPipe> {
  /** The next client. Safe to cancel. */
  accept(wait?: Wait): Promise<NamedPipe>;
  /** Closes the listener as soon as it exists. */
  close(): void;
}

export function pendingListener(listening: Promise<NamedPipeListener>): PendingListener {
  return Object.assign(listening, {
    accept: (wait?: Wait) => listening.then((listener) => listener.accept(wait)),
    close(): void {
      listening.then(
        (listener) => listener.close(),
        () => {},
      );
    },
    [Symbol.asyncIterator](): AsyncIterator<NamedPipe> {
      const clients = listening.then((listener) => listener.values());
      return {
        next: async () => (await clients).next(),
        return: async () => (await clients).return?.() ?? { done: true, value: undefined },
      };
    },
  });
}
