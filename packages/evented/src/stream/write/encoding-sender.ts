import { toBytes, WRITER } from '@edgewise/core/internal';
import type { Encoder } from '../../codec/codec.js';
import { signed } from '../../codec/signature.js';
import type { Sender } from '../../flow/sender.js';
import type { ByteOutput, Bytes } from './byte-output.js';

/** The encoder of a stream that has no codec. */
export const asIs: Encoder<Bytes> = signed(['bytes'], (data: Bytes) => data);

/** A sender that writes each value's frame to a stream. */
export function encodingSender<T>(output: ByteOutput, encode: Encoder<T>): Sender<T> {
  const sender: Sender<T> & { [WRITER]: ByteOutput } = {
    send(value, wait) {
      try {
        return output.write(encode(value), wait);
      } catch (error) {
        return output.lane.rejected(error, wait);
      }
    },
    trySend: (value) => output.trySend(toBytes('data', encode(value))),
    sendAll: (values, wait) => output.sendAllEncoded(values, encode, wait),
    flush: (wait) => output.flush(wait),
    [WRITER]: output,
  };
  return sender;
}
