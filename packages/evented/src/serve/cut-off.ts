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

/**
 * Hears the error that has ended a handler. If a send to the client failed with it, some of the reply was never written.
 * Any other error may follow a whole reply, such as one that reports the error, which a reset could destroy.
 * @param byStop Whether the server's stop caused it. That is how an endless feed of values ends, and so is no failure.
 */
export function noteFailedReply(connection: object, error: unknown, byStop: boolean): void {
  const ofWrite = (error as { syscall?: unknown } | undefined)?.syscall === 'write';
  for (let stream = bytesOf(connection); stream; stream = stream.successor) {
    const { output } = stream;
    const failedAt = output.lane.group.sentBeforeFailure(error);
    // A handler that has written more since has had its own last word.
    const failedLast = failedAt === output.bytesSent && output.lane.idle;
    const copyCutOff = output.copyStoppedAt === output.bytesSent;
    // A proxy may hear that its origin has failed from a write to it, while it is still passing on the reply.
    if (ofWrite && (failedAt !== undefined || copyCutOff || output.beingFed)) output.markCutShort();
    else if (failedLast && output.open && (copyCutOff || !byStop)) output.markInputFailed();
  }
}

function bytesOf(connection: object): ByteStream | undefined {
  const stream = connection instanceof Framed ? connection.stream : connection;
  return stream instanceof ByteStream ? stream : undefined;
}

/** A client that has sent nothing and been sent nothing has no reply to be cut off. */
function hasBeenUsed({ input, output, successor }: ByteStream): boolean {
  return successor !== undefined || output.bytesSent + input.buffered.position + input.buffered.length > 0;
}
