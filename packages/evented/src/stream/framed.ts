import type { End, Wait, WouldBlock } from '@edgewise/core';
import { checkObject, typeError } from '@edgewise/core/internal';
import type { Codec, Encoder } from '../codec/codec.js';
import { Duplex } from '../flow/handle.js';
import type { Sender } from '../flow/sender.js';
import type { UndoLog } from '../flow/undo-log.js';
import type { Lane } from '../reactor/lane.js';
import type { ByteStream } from './byte-stream.js';
import { encoderOf, FrameReader } from './read/frame-reader.js';
import { encodingSender } from './write/encoding-sender.js';

function missing(half: keyof Codec<unknown>, action: string): () => () => never {
  return () => () => {
    throw new TypeError(`The codec has no ${half}, so it cannot ${action}`);
  };
}

const NO_DECODER = { decoder: missing('decoder', 'receive') };
const NO_ENCODER = { encoder: missing('encoder', 'send') };

/** A stream seen through a codec. It shares the stream's queues, and closing either closes both. */
export class Framed<In, Out = In> extends Duplex<In, Out> {
  readonly stream: ByteStream;
  /** @internal */
  protected readonly sender: Sender<Out>;
  /** @internal */
  readonly encode: Encoder<Out>;
  readonly #frames: FrameReader<In>;

  /** The same as `stream.framed(codec)`. */
  constructor(stream: ByteStream, codec: Partial<Codec<In, Out>>) {
    super();
    const { decoder, encoder } = checkObject('codec', codec);
    if (!decoder && !encoder) throw typeError('codec', 'an object with a decoder, an encoder or both', codec);
    const whole = codec as Codec<In, Out>;
    this.stream = stream;
    this.#frames = new FrameReader(stream.input, decoder === undefined ? NO_DECODER : whole);
    this.encode = encoderOf(encoder === undefined ? NO_ENCODER : whole);
    this.sender = encodingSender(stream.output, this.encode);
  }

  /** @internal */
  get lane(): Lane {
    return this.#frames.lane;
  }

  /** @internal */
  override get batchLimit(): number {
    return this.#frames.batchLimit;
  }

  /** @internal */
  protected pull(): In | WouldBlock | End {
    return this.#frames.next();
  }

  /** @internal */
  override postpone(error: unknown): void {
    this.#frames.postpone(error);
  }

  /** @internal */
  override openUndoLog(): UndoLog<In> {
    return this.#frames.openUndoLog();
  }

  /** Flushes, then closes the writing side. Cancelling it leaves that side open. */
  end(wait?: Wait): Promise<void> {
    return this.stream.end(undefined, wait);
  }

  close(): void {
    this.stream.close();
  }

  /** Disposes of the stream. */
  override [Symbol.asyncDispose](): Promise<void> {
    return this.stream[Symbol.asyncDispose]();
  }
}
