import type { End, WouldBlock } from '@edgewise/core';

/** The bytes that a stream has read and nobody has consumed: `buffer` from `start` up to `end`. */
export interface CodecInput {
  /** May be another Buffer on the next call. Bytes below `end` are never written to again. */
  readonly buffer: Buffer;
  readonly start: number;
  readonly end: number;
  /** How many bytes of the stream lie before `start`. It jumps if another reader took some. */
  readonly position: number;
  /** Whether the stream has no more bytes than these. */
  readonly ended: boolean;
  /** Drops the first `length` bytes. */
  consume(length: number): void;
  /** Consumes the first `length` bytes and returns them, without a copy. */
  take(length: number): Buffer;
}

/**
 * Consumes one frame from the input and returns its value. With no whole frame there it returns
 * `WOULD_BLOCK` and is called again when there is more, or `END` if there will be no further frame.
 * `WOULD_BLOCK` on input that has ended is the end if nothing is left, and an error otherwise.
 *
 * It may make several values of one frame, and return them one by one without consuming more: up to 65,536 and
 * one for each byte that it last consumed, or 1,024 if it has never consumed any. The next is `ERR_DECODER_STUCK`.
 */
export type Decoder<In> = (input: CodecInput) => In | WouldBlock | End;

/** Converts one value to its frame. A string is sent as UTF-8. */
export type Encoder<Out> = (value: Out) => Uint8Array | string;

/** A wire format for `ByteStream.framed`. One codec can serve many streams: each asks for its own pair. */
export interface Codec<In, Out = In> {
  decoder(): Decoder<In>;
  encoder(): Encoder<Out>;
}
