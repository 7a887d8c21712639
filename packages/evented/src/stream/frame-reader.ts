import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkFunction, checkObject, codedError } from '@edgewise/core/internal';
import type { Codec, Decoder, Encoder } from '../codec/codec.js';
import { copiesInput } from '../codec/copying.js';
import { BATCH_LIMIT, Reader } from '../flow/reader.js';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import type { ByteInput } from './byte-input.js';

// Roughly the most that one batch holds.
const BATCH_BYTES = 4 * 1024 * 1024;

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

  protected pull(): In | WouldBlock | End {
    const { buffered } = this.#input;
    for (let first = true; ; first = false) {
      const { position } = buffered;
      if (!this.#copies) buffered.pin();
      const frame = this.#decode(buffered);
      this.#lastSize = buffered.position - position;
      if (isValue(frame) || frame === END) return frame;
      // A decoder that has skipped something may find a frame behind it.
      if (this.#lastSize > 0 && buffered.length > 0) continue;
      if (buffered.ended) {
        if (buffered.length === 0) return END;
        throw codedError(
          'ERR_FRAME_TRUNCATED',
          `The input ended inside a frame, with ${buffered.length} bytes left over`,
        );
      }
      if (!first && !spend()) return this.lane.pause();
      if (!this.#input.fill(this.#copies)) return WOULD_BLOCK;
    }
  }
}
