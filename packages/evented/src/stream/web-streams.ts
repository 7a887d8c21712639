import { Ready } from '@edgewise/core';
import type { ByteStream } from './byte-stream.js';

/** The two directions of a stream, as `pipeThrough` and `Response` take them. */
export interface WebStreams {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array | string>;
}

/** The stream is closed once each direction that it is open for is over. */
export function toWebStreams(stream: ByteStream, access: Ready): WebStreams {
  let open = access;
  const finish = (direction: Ready) => {
    open &= ~direction;
    if (open === 0) stream.close();
  };
  const failing = (direction: Ready) => (error: unknown) => {
    finish(direction);
    throw error;
  };
  const cancelled = new AbortController();

  // Not a stream of type "bytes", which would transfer the memory that a chunk shares with others.
  const readable = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await stream.read({ signal: cancelled.signal }).catch(failing(Ready.READABLE));
        if (chunk !== null) return controller.enqueue(chunk);
        finish(Ready.READABLE);
        controller.close();
      },
      cancel() {
        cancelled.abort();
        finish(Ready.READABLE);
      },
    },
    { highWaterMark: 0 },
  );

  const writable = new WritableStream<Uint8Array | string>({
    start(controller) {
      // The sink's own `abort` would be called only after a blocked write.
      const { signal } = controller as unknown as { signal: AbortSignal };
      signal.addEventListener('abort', () => {
        // `pipeTo` aborts when its source fails. The peer then gets what was written, and a reset in place of the end.
        // A peer that is holding up a write is reset at once, by the close.
        if (!stream.output.midway) stream.output.markInputFailed();
        stream.close();
      });
    },
    write: (chunk) => stream.write(chunk).catch(failing(Ready.WRITABLE)),
    close: () => stream.end().finally(() => finish(Ready.WRITABLE)),
  });

  return { readable, writable };
}
