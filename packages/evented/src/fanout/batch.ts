// Encoding a value costs several times more than the kernel's copy of it. So an item remembers its frame, and a
// batch remembers its joined frames, for the next outlet that has the same format. Row: whole-bridge.
import { toBytes } from '@edgewise/core/internal';
import type { Encoder } from '../codec/codec.js';
import { type Frame, Frames } from './frames.js';

/** A batch whose frames take more than this is not joined. Its values go through each sender's `sendAll`. */
const MOST_BYTES = 4 * 1024 * 1024;

/** One value that has been sent to a Fanout. All the outlets that it is due to share the item. */
export class Item<T> {
  /** The frame that was last made of the value, and the signature of the encoder that made it. */
  frame: Frame = '';
  format: string | undefined = undefined;

  /** @param topic The key of the value's topic, if the value is due to an outlet that conflates. */
  constructor(
    readonly value: T,
    readonly topic: string | undefined,
  ) {}
}

/** Items in the order of their sending. A batch never changes, so many outlets can have the same one in their queues. */
export class Batch<T> {
  #encodings: { format: string; frames: Frames | undefined }[] | undefined = undefined;
  #newest: readonly Item<T>[] | undefined = undefined;

  constructor(readonly items: readonly Item<T>[]) {}

  get length(): number {
    return this.items.length;
  }

  slice(start: number, end = this.length): Batch<T> {
    return start === 0 && end === this.length ? this : new Batch(this.items.slice(start, end));
  }

  /** A new array, which a sender may keep or change. */
  values(): T[] {
    return this.items.map(({ value }) => value);
  }

  /** The last item of each topic, in order. It is worked out once for all the outlets that conflate this batch. */
  newestOfEachTopic(): readonly Item<T>[] {
    if (this.#newest === undefined) {
      const newest = new Map(this.items.map((item) => [item.topic, item]));
      this.#newest = this.items.filter((item) => newest.get(item.topic) === item);
    }
    return this.#newest;
  }

  /**
   * Returns undefined if the frames are too large to join, or if the encoder refuses a value.
   * @param format The signature of `encode`.
   */
  encode(format: string, encode: Encoder<T>): Frames | undefined {
    for (const known of this.#encodings ?? []) if (known.format === format) return known.frames;
    const frames = framesOf(this.items, format, encode);
    this.#encodings = [...(this.#encodings ?? []), { format, frames }];
    return frames;
  }
}

function framesOf<T>(items: readonly Item<T>[], format: string, encode: Encoder<T>): Frames | undefined {
  const frames = new Array<Frame>(items.length);
  let length = 0;
  try {
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      // V8 makes a call for a comparison that has seen both undefined and strings. Row: topics-10.
      if (item.format === undefined || item.format !== format) {
        const frame = encode(item.value);
        item.frame = typeof frame === 'string' ? frame : toBytes('data', frame);
        item.format = format;
      }
      frames[i] = item.frame;
      length += item.frame.length;
      if (length > MOST_BYTES) return undefined;
    }
  } catch {
    // Each sender then meets the bad value in its own `sendAll`, which sends what comes before it and rejects.
    return undefined;
  }
  return new Frames(frames, length);
}
