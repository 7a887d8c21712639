import { toBytes } from '@edgewise/core/internal';
import type { Encoder } from '../../codec/codec.js';
import { Returnable, Tracked } from '../../flow/tracked.js';

const SIZE = 64 * 1024;
/** From here on, a system call of its own costs less than the copy. */
const LARGE = SIZE / 4;
/** The most bytes that a UTF-16 unit takes. */
const MAX_UTF8 = 3;

let spare: Buffer | undefined;

/**
 * Encodes values and gathers the small ones into chunks. Each is copied as it is taken, so the iterable may
 * reuse a buffer. A chunk may be empty, and is valid until the next is asked for.
 */
export function coalesce<T>(values: Iterable<T>, encode: Encoder<T>): Iterable<Uint8Array> {
  return values instanceof Returnable ? new TrackedChunks(values, encode) : gather(values, encode, () => {});
}

/** Works out from the bytes that were written which value a `Returnable` stopped at. */
class TrackedChunks<T> extends Tracked<Uint8Array> {
  readonly #returnable: Returnable<T>;
  readonly #encode: Encoder<T>;
  /** The frames that are not known to be written. The first begins the present chunk. */
  #frames: (Uint8Array | string)[] = [];
  /** How many values came before those. */
  #written = 0;
  /** Whether every value so far was bytes, and its own frame. */
  #verbatim = true;
  #chunkLength = 0;

  constructor(returnable: Returnable<T>, encode: Encoder<T>) {
    super();
    this.#returnable = returnable;
    this.#encode = encode;
  }

  *[Symbol.iterator](): Iterator<Uint8Array> {
    const encode = (value: T) => {
      const frame = this.#encode(value);
      if (typeof frame !== 'string') toBytes('data', frame);
      if (typeof frame === 'string' || frame !== value) this.#verbatim = false;
      this.#frames.push(frame);
      return frame;
    };
    const chunks = gather(this.#returnable, encode, (left) => {
      this.#written += this.#frames.length - left;
      this.#frames = this.#frames.slice(this.#frames.length - left);
    });
    try {
      for (const chunk of chunks) {
        this.#chunkLength = chunk.length;
        yield chunk;
      }
    } catch (error) {
      // A value could not be encoded, and all before it have been written.
      this.#returnable.finished = this.#written + this.#frames.length;
      throw error;
    }
  }

  abandoned(sent: number): void {
    let index = this.#written;
    let part = Math.min(sent, this.#chunkLength);
    for (const frame of this.#frames) {
      const size = Buffer.byteLength(frame);
      if (part < size) break;
      part -= size;
      index++;
    }
    this.#returnable.finished = index;
    this.#returnable.stopAt(index, part === 0 || this.#verbatim ? part : Infinity);
  }

  // No value is to blame for a write that fails.
  override failed(_error: unknown, sent: number): void {
    this.abandoned(sent);
  }
}

/** @param onWritten Hears that a chunk has gone, and with it all that was encoded but the last `left` frames. */
function* gather<T>(
  values: Iterable<T>,
  encode: Encoder<T>,
  onWritten: (left: number) => void,
): Generator<Uint8Array> {
  const staging = spare ?? Buffer.allocUnsafeSlow(SIZE);
  spare = undefined;
  let length = 0;
  // Strings are joined first, since converting one costs far more per call than per byte.
  let text = '';
  const stageText = () => {
    if (text !== '') length += staging.write(text, length);
    text = '';
  };
  const staged = () => {
    stageText();
    const chunk = staging.subarray(0, length);
    length = 0;
    return chunk;
  };
  try {
    for (const value of values) {
      const frame = encode(value);
      if (typeof frame === 'string' && MAX_UTF8 * frame.length < LARGE) text += frame;
      else {
        const data = toBytes('data', frame);
        if (data.length >= LARGE) {
          yield staged();
          onWritten(1);
          yield data;
          onWritten(0);
          continue;
        }
        stageText();
        staging.set(data, length);
        length += data.length;
      }
      if (length + MAX_UTF8 * text.length <= SIZE - LARGE) continue;
      stageText();
      if (length <= SIZE / 2) continue;
      yield staged();
      onWritten(0);
    }
    yield staged();
  } catch (error) {
    // What came before a bad value still goes.
    yield staged();
    throw error;
  } finally {
    spare = staging;
  }
}
