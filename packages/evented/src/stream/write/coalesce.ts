import { toBytes } from '@edgewise/core/internal';
import type { Encoder } from '../../codec/codec.js';
import type { Progress } from '../../flow/progress.js';

const SIZE = 64 * 1024;
/** A frame of at least this many bytes is written by itself, because a system call costs less than copying it. */
const LARGE = SIZE / 4;
/** The most bytes that a UTF-16 unit takes in UTF-8. */
const MAX_UTF8 = 3;

/** The memory that frames are gathered in, kept between calls. That spares the benchmark's row `relay` an allocation for each batch. */
let spare: Buffer | undefined;

/** The bytes for one write, and the frames that they are made of. */
export interface Chunk {
  readonly bytes: Uint8Array;
  /** For each frame, its length in bytes, or its text, which is measured only if a write stops inside the chunk. */
  readonly frames: readonly (number | string)[];
  /** How many values of the batch came before the chunk. */
  readonly first: number;
  /** Whether each value is its own frame, so that the rest of a torn frame is the rest of the value. */
  readonly verbatim: boolean;
}

/**
 * Encodes values and gathers the small frames into chunks. Each frame is copied as it is taken, so the iterable may
 * reuse a buffer. The last chunk may be empty, and a chunk is valid only until the next is asked for.
 *
 * If a value cannot be encoded, the frames before it are still given, and `progress` then records it as spoiled.
 */
export function* coalesce<T>(values: Iterable<T>, encode: Encoder<T>, progress: Progress): Generator<Chunk> {
  const staging = spare ?? Buffer.allocUnsafeSlow(SIZE);
  spare = undefined;
  let length = 0;
  // Strings are joined first, since converting one costs far more per call than per byte (the row `relay`).
  let text = '';
  let frames: (number | string)[] = [];
  let count = 0;
  let verbatim = true;
  const stageText = () => {
    if (text !== '') length += staging.write(text, length);
    text = '';
  };
  const chunkOf = (bytes: Uint8Array): Chunk => {
    const chunk = { bytes, frames, first: count, verbatim };
    count += frames.length;
    frames = [];
    length = 0;
    return chunk;
  };
  const staged = () => {
    stageText();
    return chunkOf(staging.subarray(0, length));
  };
  try {
    for (const value of values) {
      const frame = encode(value);
      if (typeof frame === 'string' && MAX_UTF8 * frame.length < LARGE) {
        verbatim = false;
        frames.push(frame);
        text += frame;
      } else {
        const data = toBytes('data', frame);
        if (data !== value) verbatim = false;
        if (data.length >= LARGE) {
          if (frames.length > 0) yield staged();
          frames.push(data.length);
          yield chunkOf(data);
          continue;
        }
        stageText();
        frames.push(data.length);
        staging.set(data, length);
        length += data.length;
      }
      if (length + MAX_UTF8 * text.length <= SIZE - LARGE) continue;
      stageText();
      if (length > SIZE / 2) yield staged();
    }
    yield staged();
  } catch (error) {
    yield staged();
    progress.spoiled = true;
    throw error;
  } finally {
    spare = staging;
  }
}

/** Records that `count` more bytes of a chunk have been written. `whole` says that those were its last. */
export function noteWritten(progress: Progress, chunk: Chunk, count: number, whole: boolean): void {
  const { frames, first } = chunk;
  const end = first + frames.length;
  let partial = progress.partial + count;
  if (whole) progress.sent = end;
  for (; progress.sent < end; progress.sent++) {
    const frame = frames[progress.sent - first];
    const size = typeof frame === 'string' ? Buffer.byteLength(frame) : frame;
    if (partial < size) break;
    partial -= size;
  }
  progress.partial = progress.sent < end ? partial : 0;
  progress.spoiled = progress.partial > 0 && !chunk.verbatim;
}
