// An ordinary close makes a part of a reply look like the whole. So where `serve` knows that a reply is incomplete,
// it resets the connection.
import { ByteStream } from '../stream/byte-stream.js';
import { Framed } from '../stream/framed.js';

/** Closes a connection whose handler has run out of time. */
export function cutOff(connection: { close(): void }): void {
  const stream = bytesOf(connection);
  if (stream !== undefined && hasBeenUsed(stream)) stream.cutOff();
  else connection.close();
}

/** Hears the error that has ended a handler. If it is that of a write, some of the reply was never written. */
export function noteFailedWrite(connection: object, error: unknown): void {
  if ((error as { syscall?: unknown } | undefined)?.syscall !== 'write') return;
  for (let stream = bytesOf(connection); stream; stream = stream.successor) stream.output.markCutShort();
}

function bytesOf(connection: object): ByteStream | undefined {
  const stream = connection instanceof Framed ? connection.stream : connection;
  return stream instanceof ByteStream ? stream : undefined;
}

/** A client that has sent nothing and been sent nothing has no reply to be cut off. */
function hasBeenUsed({ input, output, successor }: ByteStream): boolean {
  return successor !== undefined || output.bytesSent + input.buffered.position + input.buffered.length > 0;
}
