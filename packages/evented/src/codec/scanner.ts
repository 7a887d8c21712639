import type { CodecInput } from './codec.js';

/** Finds the separator that ends the next frame. It remembers how far it has searched, so the cost is linear. */
export class Scanner {
  readonly #separator: Buffer;
  readonly #unit: number;
  /** The input's position when `#searched` and `#dropping` were set. Both are reset once the input has moved. */
  #position = -1;
  #searched = 0;
  #dropping = false;

  /** @param unit The separator counts only at a multiple of this many bytes. */
  constructor(separator: Buffer, unit: number) {
    this.#separator = separator;
    this.#unit = unit;
  }

  /** How many bytes come before the separator, or -1 if it is not there yet. */
  find(input: CodecInput): number {
    this.#follow(input);
    const length = this.#search(input);
    if (!this.#dropping) return length;
    if (length >= 0) {
      this.pass(input, length);
      return this.find(input);
    }
    input.consume(input.ended ? input.end - input.start : this.#searched);
    this.#position = input.position;
    this.#searched = 0;
    return -1;
  }

  /** Consumes a frame of the length that `find` gave, and its separator. */
  pass(input: CodecInput, length: number): void {
    input.consume(length + this.#separator.length);
  }

  /** Whether the input begins inside a frame that is being dropped. */
  get dropping(): boolean {
    return this.#dropping;
  }

  /** Makes `find` discard the current frame as it arrives, unless another reader consumes some of it first. */
  drop(input: CodecInput): void {
    this.#follow(input);
    this.#dropping = true;
  }

  /** The offset of the first separator at or after the offset `from`, or -1. */
  protected indexIn({ buffer, start, end }: CodecInput, from: number): number {
    const separator = this.#separator;
    // The buffer may have much room after the end, which a search must not cover again for each chunk.
    const bytes = end === buffer.length ? buffer : buffer.subarray(0, end);
    const needle = separator.length === 1 ? separator[0] : separator;
    let at = bytes.indexOf(needle, start + from);
    while (at >= 0 && (at - start) % this.#unit !== 0) at = bytes.indexOf(needle, at + 1);
    return at >= 0 ? at - start : -1;
  }

  #follow({ position }: CodecInput): void {
    if (position === this.#position) return;
    this.#position = position;
    this.#searched = 0;
    this.#dropping = false;
  }

  #search(input: CodecInput): number {
    const last = input.end - input.start - this.#separator.length;
    if (last < this.#searched) return -1;
    const found = this.indexIn(input, this.#searched);
    this.#searched = found >= 0 ? found : Math.ceil((last + 1) / this.#unit) * this.#unit;
    return found;
  }
}

/** Whether the input has `bytes` at `offset`, or as much of them as has arrived. */
export function mayHaveAt({ buffer, start, end }: CodecInput, offset: number, bytes: Buffer): boolean {
  for (let i = 0, at = start + offset; i < bytes.length && at < end; i++, at++) {
    if (buffer[at] !== bytes[i]) return false;
  }
  return true;
}
