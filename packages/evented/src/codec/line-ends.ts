// Lines that end with CR alone: telling whether a text has them, and finding their ends.
import type { Charset } from './charset.js';
import type { CodecInput } from './codec.js';
import { mayHaveAt, Scanner } from './scanner.js';

/** An LF is awaited for at least this many bytes after the first CR, however small `maxLength` is. */
const LEAST_LOOKAHEAD = 64 * 1024;

/** Finds the first CR, LF or CRLF. A CR ends its line at once, and an LF that comes later is then skipped. */
export class AnyEndScanner extends Scanner {
  readonly #charset: Charset;
  /** The position just after a CR that ended a line, while the byte after it, which may be an LF, has yet to arrive. */
  #afterCr = -1;

  constructor(charset: Charset) {
    super(charset.lf, charset.lf.length);
    this.#charset = charset;
  }

  override find(input: CodecInput): number {
    this.#skipLf(input);
    return super.find(input);
  }

  override pass(input: CodecInput, length: number): void {
    const isCr = mayHaveAt(input, length, this.#charset.cr);
    super.pass(input, length);
    if (isCr) this.#afterCr = input.position;
    this.#skipLf(input);
  }

  // This is one loop for both characters. With an `indexOf` for each, the search for a character that the text lacks
  // would run to the end of the input for every line.
  protected override indexIn(input: CodecInput, from: number): number {
    const { buffer, start, end } = input;
    const { cr, lf } = this.#charset;
    const unit = lf.length;
    const low = lf.indexOf(0x0a);
    for (let at = start + from; at + unit <= end; at += unit) {
      if (buffer[at + low] > 0x0d) continue;
      if (mayHaveAt(input, at - start, lf) || mayHaveAt(input, at - start, cr)) return at - start;
    }
    return -1;
  }

  #skipLf(input: CodecInput): void {
    const { lf } = this.#charset;
    if (this.#afterCr !== input.position || input.end - input.start < lf.length) return;
    this.#afterCr = -1;
    if (mayHaveAt(input, 0, lf)) input.consume(lf.length);
  }
}

/**
 * Decides from the first line whether CR ends lines. CR does if the input ends with no LF, or if no LF has come by
 * the time that the line has passed `maxLength` and is `LEAST_LOOKAHEAD` bytes past its first CR. The answer does not
 * depend on where the chunks are cut.
 */
export class LineEndDetector {
  /** How many bytes come before the first CR, or -1 if none has arrived. */
  firstCr = -1;
  readonly #cr: Scanner;
  readonly #lf: Scanner;
  readonly #charset: Charset;
  readonly #maxLength: number;

  constructor(charset: Charset, maxLength: number) {
    this.#cr = new Scanner(charset.cr, charset.cr.length);
    this.#lf = new Scanner(charset.lf, charset.lf.length);
    this.#charset = charset;
    this.#maxLength = maxLength;
  }

  /**
   * Undefined while it is too early to tell. It consumes nothing.
   * @param tooLong Whether the first line has been refused, so that its start may be gone.
   */
  crEndsLines(input: CodecInput, tooLong: boolean): boolean | undefined {
    const lf = this.#lf.find(input);
    // An LF this early decides the matter wherever the first CR is. Returning here spares a reader of one header line
    // a search for CR through all that is buffered.
    if (lf >= 0 && lf < LEAST_LOOKAHEAD) return false;
    const cr = this.#cr.find(input);
    this.firstCr = cr;
    if (cr < 0) return lf >= 0 ? false : undefined;
    const longestLine = tooLong ? 0 : this.#maxLength + this.#charset.cr.length;
    const lastLf = Math.max(longestLine, cr + LEAST_LOOKAHEAD);
    if (lf >= 0) return lf > lastLf;
    return input.ended || input.end - input.start >= lastLf + this.#charset.lf.length ? true : undefined;
  }
}
