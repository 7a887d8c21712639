import type { Encoder } from '../codec/codec.js';
import type { Sender } from '../flow/sender.js';
import { writerOf } from '../flow/writer.js';
import { ByteStream } from './byte-stream.js';
import { WriteHalf } from './byte-writer.js';
import { Framed } from './framed.js';
import { ByteOutput } from './write/byte-output.js';
import { asIs } from './write/encoding-sender.js';

/** Sending a value is the same as writing `encode(value)` to `output`. */
export interface Encoding<T> {
  readonly output: ByteOutput;
  readonly encode: Encoder<T>;
}

/**
 * For a producer that encodes values itself, and writes the bytes with `output.writeEncoded`. The result is undefined
 * if the sender is not one of our streams, or if its `sendAll` has been replaced and so must see the values.
 */
export function encodingOf<T>(sender: Sender<T>): Encoding<T> | undefined {
  const output = writerOf(sender);
  if (!(output instanceof ByteOutput)) return undefined;
  const sendAll: unknown = sender.sendAll;
  if (sendAll === ByteStream.prototype.sendAll || sendAll === WriteHalf.prototype.sendAll)
    return { output, encode: asIs as Encoder<T> };
  if (sendAll === Framed.prototype.sendAll) return { output, encode: (sender as Framed<unknown, T>).encode };
  return undefined;
}
