import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkFunction, checkObject, codedError } from '@edgewise/core/internal';
import type { Codec, Decoder, Encoder } from '../../codec/codec.js';
import { copiesInput } from '../../codec/copying.js';
import { BATCH_LIMIT, type Held, Reader } from '../../flow/reader.js';
import type { Taken, UndoLog } from '../../flow/undo-log.js';
import { spend } from '../../reactor/budget.js';
import type { Lane } from '../../reactor/lane.js';
import { isValue } from '../../reactor/result.js';
import type { ByteInput } from './byte-input.js';

/** Roughly the most bytes that the frames of one batch hold. */
const BATCH_BYTES = 4 * 1024 * 1024;

// A decoder may give several values for one frame, and so consume nothing for most of them. One that never consumes
// would loop for ever, so there are limits: for the values after a frame, and for those before any.
const MOST_VALUES_OF_A_FRAME = 65_536;
const MOST_VALUES_OF_NOTHING = 1024;

const NO_BYTES = Buffer.alloc(0);

/** A value, and where the bytes are that it was decoded from. */
interface Frame<In> extends Taken<In> {
  readonly buffer: Buffer;
  readonly start: number;
}

/** `Object.is`, without the call that V8 makes for it, where the value is a line. Row: topics-10. */
function isSame(a: unknown, b: unknown): boolean {
  return typeof a === 'string' ? a === b : Object.is(a, b);
}

export function encoderOf<Out>(codec: Pick<Codec<unknown, Out>, 'encoder'>): Encoder<Out> {
  checkFunction('codec.encoder', checkObject('codec', codec).encoder);
  return checkFunction('the result of codec.encoder', codec.encoder());
}

/** Decodes the frames of a stream, reading from it only when no whole frame is buffered. */
export class FrameReader<In> extends Reader<In> {
  readonly #input: ByteInput;
  readonly #decode: Decoder<In>;
  readonly #copies: boolean;
  #lastSize = 0;
  /** How many values in a row have consumed no input, the position where they did so, and how many are allowed. */
  #idleValues = 0;
  #idleAt = -1;
  #mostIdleValues = MOST_VALUES_OF_NOTHING;
  /** How many undo logs are open. While there is one, it is noted where the bytes of each frame are. */
  #undoLogs = 0;
  #lastLent: Frame<In> | undefined = undefined;

  constructor(input: ByteInput, codec: Pick<Codec<In, never>, 'decoder'>) {
    super();
    checkFunction('codec.decoder', checkObject('codec', codec).decoder);
    this.#input = input;
    this.#decode = checkFunction('the result of codec.decoder', codec.decoder());
    this.#copies = copiesInput(this.#decode);
  }

  get lane(): Lane {
    return this.#input.lane;
  }

  override get batchLimit(): number {
    return Math.min(Math.ceil(BATCH_BYTES / this.#lastSize), BATCH_LIMIT);
  }

  override openUndoLog(): UndoLog<In> {
    const { buffered } = this.#input;
    this.#undoLogs++;
    buffered.lend(1);
    return {
      note: (value) => {
        const frame = this.#lastLent;
        this.#lastLent = undefined;
        // The value may not be the last that was decoded, since another reader can run before an `await` returns.
        // Its bytes are then unknown, so only the value can be given back.
        return frame && isSame(frame.value, value) ? frame : { value, size: 0, buffer: NO_BYTES, start: 0 };
      },
      giveBack: (taken, sent) => this.#takeBack(taken.slice(sent > 0 ? 1 : 0) as Frame<In>[]),
      readAfresh(reader) {
        buffered.lend(-1);
        const value = reader.nextInBatch();
        buffered.lend(1);
        return value;
      },
      end: () => {
        this.#undoLogs--;
        // What has been noted may still be given back.
        buffered.pin();
        buffered.lend(-1);
      },
    };
  }

  // The bytes go back into the stream, where any other read finds them. A decoder has state, and cannot decode them
  // a second time. So this reader keeps the values, and gives each in place of its bytes if those are still unread.
  #takeBack(frames: readonly Frame<In>[]): void {
    this.#input.unread(frames.map(({ buffer, start, size }) => buffer.subarray(start, start + size)));
    let { position } = this.#input.buffered;
    this.hold(
      frames.map(({ value, size }) => {
        position += size;
        return this.#standIn(value, position - size, size);
      }),
    );
  }

  #standIn(value: In, position: number, size: number): Held<In> {
    return () => {
      const { buffered } = this.#input;
      if (buffered.position !== position || buffered.length < size) return WOULD_BLOCK;
      if (this.#undoLogs > 0)
        this.#lastLent = { value, size, buffer: buffered.buffer, start: buffered.start };
      buffered.pin();
      buffered.consume(size);
      this.#lastSize = size;
      return value;
    };
  }

  #countIdle(position: number): void {
    if (position !== this.#idleAt) this.#idleValues = 0;
    this.#idleAt = position;
    if (++this.#idleValues <= this.#mostIdleValues) return;
    throw codedError(
      'ERR_DECODER_STUCK',
      `The decoder has returned ${this.#mostIdleValues} values at byte ${position} without consuming any input; ` +
        'it must call input.consume or input.take, or return WOULD_BLOCK',
    );
  }

  protected pull(): In | WouldBlock | End {
    const { buffered } = this.#input;
    for (let first = true; ; first = false) {
      const { position, buffer, start } = buffered;
      if (!this.#copies) buffered.pin();
      const frame = this.#decode(buffered);
      const size = buffered.position - position;
      this.#lastSize = size;
      if (size > 0) this.#mostIdleValues = MOST_VALUES_OF_A_FRAME + size;
      if (isValue(frame)) {
        if (size === 0) this.#countIdle(position);
        if (this.#undoLogs > 0) this.#lastLent = { value: frame, size, buffer, start };
        return frame;
      }
      if (frame === END) return frame;
      // A decoder that has skipped something may find a frame behind it.
      if (size > 0 && buffered.length > 0) {
        if (first || spend()) continue;
        return this.lane.pause();
      }
      if (buffered.ended) {
        if (buffered.length === 0) return END;
        throw codedError(
          'ERR_FRAME_TRUNCATED',
          `The input ended inside a frame, with ${buffered.length} bytes left over`,
        );
      }
      this.#idleAt = -1;
      if (!first && !spend()) return this.lane.pause();
      if (!this.#input.fill(this.#copies)) return WOULD_BLOCK;
    }
  }
}
