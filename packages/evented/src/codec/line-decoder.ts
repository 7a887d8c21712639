import { isAscii, isUtf8, transcode } from 'node:buffer';
import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { readMark } from './byte-order-mark.js';
import { type Charset, UTF_8 } from './charset.js';
import type { CodecInput } from './codec.js';
import { tooLong } from './frame-limit.js';
import { mayHaveAt, Scanner } from './scanner.js';
import { invalidText } from './text.js';

const LF = 0x0a;
const CR = 0x0d;
/** A line is a slice of its run and pins it, so runs stay small. */
const LONGEST_RUN = 16 * 1024;

export interface LineFormat {
  readonly charset: Charset;
  readonly replace: boolean;
  readonly maxLength: number;
}

/**
 * Turning bytes into a string costs far more per call than per byte, so UTF-8 is decoded a run of lines at
 * a time. The bytes of each line are still consumed only when it is handed out.
 */
export class LineDecoder {
  /** The number of the line that was last handed out or refused. */
  line = 0;
  readonly #format: LineFormat;
  #charset: Charset;
  #scanner: Scanner | undefined = undefined;
  /** Whole lines, of which the one at `#offset` is next as long as the input is at `#position`. */
  #run = '';
  #offset = 0;
  #position = 0;
  /**
   * The most bytes for the next run: as many as have been used since a run was last wasted, which keeps
   * the cost linear when other readers or bad lines come in between.
   */
  #reach = 0;

  constructor(format: LineFormat) {
    this.#format = format;
    this.#charset = format.charset;
  }

  next(input: CodecInput): string | WouldBlock {
    if (input.position !== this.#position) {
      this.#position = input.position;
      this.#run = '';
      this.#reach = 0;
    }
    return this.#run.length === 0 ? this.#fromBytes(input) : this.#fromRun(input);
  }

  #fromRun(input: CodecInput): string {
    const run = this.#run;
    const from = this.#offset;
    const to = run.indexOf('\n', from);
    const { buffer, start, end } = input;
    // A line has at least as many bytes as UTF-16 units, and exactly as many if it is ASCII.
    let last = start + to - from;
    while (buffer[last] !== LF && last < end) last++;
    this.#consume(input, last + 1 - start);
    this.#offset = to + 1;
    if (to + 1 === run.length) this.#run = '';
    return run.slice(from, to > from && run.charCodeAt(to - 1) === CR ? to - 1 : to);
  }

  #fromBytes(input: CodecInput): string | WouldBlock {
    const scanner = this.#scanner ?? this.#begin(input);
    if (scanner === undefined) return WOULD_BLOCK;
    const found = scanner.find(input);
    const available = input.end - input.start;
    if (found < 0 && (available === 0 || scanner.dropping)) return WOULD_BLOCK;
    if (found >= 0 && this.#startRun(input, found + 1)) return this.#fromRun(input);

    const charset = this.#charset;
    const { maxLength, replace } = this.#format;
    const unit = charset.lf.length;
    const whole = found >= 0 || input.ended;
    let length = found >= 0 ? found : whole ? available : available - (available % unit);
    if (length >= unit && length % unit === 0 && mayHaveAt(input, length - unit, charset.cr)) length -= unit;
    if (length > maxLength) {
      scanner.drop();
      throw Object.assign(tooLong(`Line ${++this.line}`, maxLength), { line: this.line });
    }
    if (!whole) return WOULD_BLOCK;

    const bytes = input.buffer.subarray(input.start, input.start + length);
    this.#consume(input, found >= 0 ? found + unit : available);
    const line = charset.decode(bytes);
    if (line !== undefined) return line;
    if (replace) return charset.lenient()(bytes, false);
    throw invalidText(this.line, charset);
  }

  #begin(input: CodecInput): Scanner | undefined {
    const charset = readMark(input, this.#charset);
    if (charset === undefined) return undefined;
    this.#charset = charset;
    this.#scanner = new Scanner(charset.lf, charset.lf.length);
    return this.#scanner;
  }

  /** @param first The size of the first line. */
  #startRun({ buffer, start, end }: CodecInput, first: number): boolean {
    const size = Math.min(end - start, this.#reach, this.#format.maxLength);
    if (size <= first || this.#charset !== UTF_8) return false;
    const bytes = buffer.subarray(start, buffer.lastIndexOf(LF, start + size - 1) + 1);
    this.#run = decodeRun(bytes);
    this.#offset = 0;
    if (this.#run === '') this.#reach = 0;
    return this.#run !== '';
  }

  #consume(input: CodecInput, size: number): void {
    input.consume(size);
    this.#position = input.position;
    if (this.#reach < LONGEST_RUN) this.#reach = Math.min(this.#reach + size, LONGEST_RUN);
    this.line++;
  }
}

/** Empty if the bytes are invalid. Beyond ASCII, `transcode` is several times as fast as `toString`. */
function decodeRun(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : '';
}
