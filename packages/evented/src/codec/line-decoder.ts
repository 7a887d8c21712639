import { isAscii, isUtf8, transcode } from 'node:buffer';
import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { readMark } from './byte-order-mark.js';
import { type Charset, UTF_8 } from './charset.js';
import type { CodecInput } from './codec.js';
import { tooLong } from './frame-limit.js';
import { AnyEndScanner, LineEndDetector } from './line-ends.js';
import { mayHaveAt, Scanner } from './scanner.js';
import { invalidText } from './text.js';

const LF = 0x0a;
const CR = 0x0d;
/**
 * A run is several whole lines that are decoded with one call. A line that the user keeps is a slice of that string,
 * and keeps all of it in memory, so runs stay small.
 */
const LONGEST_RUN = 16 * 1024;

export interface LineFormat {
  readonly charset: Charset;
  readonly replace: boolean;
  readonly maxLength: number;
  /** If this is undefined, the text itself decides whether a CR alone ends a line. */
  readonly crEndsLine: boolean | undefined;
}

/** The error for one bad line. The read after it gives the next line. */
export interface LineError extends Error {
  readonly code: string;
  /** The number of the line, from 1, among those that this `framed` has read. */
  readonly line: number;
  /** The line without its ending, with U+FFFD for invalid bytes. Absent for a line that is too long. */
  readonly text?: string;
}

/**
 * Converting bytes to a string costs far more per call than per byte, so UTF-8 is decoded a run of lines at
 * a time. The bytes of each line are still consumed only when it is handed out.
 */
export class LineDecoder {
  /** The number of the line that was last handed out or refused. */
  line = 0;
  readonly #format: LineFormat;
  #charset: Charset;
  #scanner: Scanner | undefined = undefined;
  /** Set until it is known whether CR ends lines. */
  #detector: LineEndDetector | undefined = undefined;
  /** The current run. Its next line begins at `#offset`. The run is void once the input is no longer at `#position`. */
  #run = '';
  #offset = 0;
  #position = 0;
  /**
   * The most bytes to decode as the next run. A run is thrown away if another reader takes bytes or a line is
   * invalid. So this starts again from 0 then, and grows by each line that is used, which keeps the cost linear.
   */
  #runLimit = 0;

  constructor(format: LineFormat) {
    this.#format = format;
    this.#charset = format.charset;
  }

  next(input: CodecInput): string | WouldBlock {
    if (input.position !== this.#position) {
      this.#position = input.position;
      this.#run = '';
      this.#runLimit = 0;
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
    input.consume(last + 1 - start);
    this.#count(input, last + 1 - start);
    this.#offset = to + 1;
    if (to + 1 === run.length) this.#run = '';
    return run.slice(from, to > from && run.charCodeAt(to - 1) === CR ? to - 1 : to);
  }

  #fromBytes(input: CodecInput): string | WouldBlock {
    if (this.#scanner === undefined && !this.#begin(input)) return WOULD_BLOCK;
    if (this.#detector !== undefined && !this.#detect(input, this.#detector)) return WOULD_BLOCK;
    const scanner = this.#scanner as Scanner;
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
    if (length > maxLength) throw this.#dropLine(input);
    if (!whole) return WOULD_BLOCK;

    const bytes = input.buffer.subarray(input.start, input.start + length);
    if (found >= 0) scanner.pass(input, found);
    else input.consume(available);
    this.#count(input, found + unit);
    const line = charset.decode(bytes);
    if (line !== undefined) return line;
    const text = charset.lenient()(bytes, false);
    if (replace) return text;
    throw Object.assign(invalidText(this.line, charset), { text });
  }

  /** Returns false while the input is too short to tell its encoding. */
  #begin(input: CodecInput): boolean {
    const charset = readMark(input, this.#charset);
    if (charset === undefined) return false;
    const { crEndsLine, maxLength } = this.#format;
    this.#charset = charset;
    this.#scanner = crEndsLine ? new AnyEndScanner(charset) : new Scanner(charset.lf, charset.lf.length);
    if (crEndsLine === undefined) this.#detector = new LineEndDetector(charset, maxLength);
    return true;
  }

  /** Returns false while a CR has arrived and it is still unknown whether that CR ends a line. */
  #detect(input: CodecInput, detector: LineEndDetector): boolean {
    const { dropping } = this.#scanner as Scanner;
    const crEndsLines = detector.crEndsLines(input, dropping);
    if (crEndsLines === undefined) {
      if (detector.firstCr > this.#format.maxLength && !dropping) throw this.#dropLine(input);
      return detector.firstCr < 0;
    }
    this.#detector = undefined;
    if (crEndsLines) {
      this.#scanner = new AnyEndScanner(this.#charset);
      if (dropping) this.#scanner.drop(input);
    }
    return true;
  }

  #dropLine(input: CodecInput): Error {
    this.#scanner?.drop(input);
    return Object.assign(tooLong(`Line ${++this.line}`, this.#format.maxLength), { line: this.line });
  }

  /**
   * Decodes the next lines as a run, if that is worth it, and returns whether it did. `first` is the size of the
   * first.
   */
  #startRun({ buffer, start, end }: CodecInput, first: number): boolean {
    const size = Math.min(end - start, this.#runLimit, this.#format.maxLength);
    if (size <= first || this.#charset !== UTF_8 || this.#scanner instanceof AnyEndScanner) return false;
    const bytes = buffer.subarray(start, buffer.lastIndexOf(LF, start + size - 1) + 1);
    this.#run = decodeRun(bytes);
    this.#offset = 0;
    if (this.#run === '') this.#runLimit = 0;
    return this.#run !== '';
  }

  /** Notes a line that has been consumed. */
  #count(input: CodecInput, size: number): void {
    this.#position = input.position;
    if (this.#runLimit < LONGEST_RUN) this.#runLimit = Math.min(this.#runLimit + size, LONGEST_RUN);
    this.line++;
  }
}

/** Empty if the bytes are invalid. Beyond ASCII, `transcode` is several times as fast as `toString`. */
function decodeRun(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : '';
}
