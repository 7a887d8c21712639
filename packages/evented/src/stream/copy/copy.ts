import { type Wait, WOULD_BLOCK } from '@edgewise/core';
import { addAwaiters, enterWait } from '@edgewise/core/internal';
import { spend } from '../../reactor/budget.js';
import { Lane } from '../../reactor/lane.js';
import { Waiter } from '../../reactor/waiter.js';
import { ByteReader } from '../byte-reader.js';
import type { ByteInput } from '../read/byte-input.js';
import type { ByteOutput, Bytes } from '../write/byte-output.js';
import { asIs } from '../write/encoding-sender.js';
import { Splicer } from './splicer.js';

/** Below this a read and a write cost less than two splices. */
const BULK = 16 * 1024;
/** The budget reads the clock once in dozens of operations, which is too seldom for operations this large. */
const BYTES_PER_TURN = 2 * 1024 * 1024;

/** `sendAll` for a writer of bytes. */
export function sendAllBytes(
  output: ByteOutput,
  values: Iterable<Bytes> | AsyncIterable<Bytes>,
  wait: Wait | undefined,
): Promise<void> {
  if (values instanceof ByteReader && !output.lane.closed) return new Copy(values.input, output).run(wait);
  return output.sendAllEncoded(values, asIs, wait);
}

/**
 * Copies an input to an output. It waits in the input's lane for bytes, and in the output's for room. Bytes stay
 * in the input's buffer until the output has them, so cancelling has nothing to put back.
 */
export class Copy extends Waiter {
  /** How many bytes the output has taken. */
  count = 0;
  /** Whether it is the output that the copy waits for, or that has failed it. */
  writing = false;
  readonly #input: ByteInput;
  readonly #output: ByteOutput;
  #splicer: Splicer | undefined = undefined;
  #bulk = false;
  /** Whether the output has stopped it after taking a part. */
  #midway = false;
  #resolve!: () => void;
  #reject!: (reason: unknown) => void;

  constructor(input: ByteInput, output: ByteOutput) {
    super(0);
    this.#input = input;
    this.#output = output;
  }

  get home(): Lane {
    return this.writing ? this.#output.lane : this.#input.lane;
  }

  /** Resolves when the input has ended or been closed, and the output has all of it. */
  async run(wait: Wait | undefined): Promise<void> {
    enterWait(wait);
    // The call as a whole waits beside the output's lane, so that closing the output ends it wherever it is.
    const side = new Lane(this.#output.lane.group, 'write');
    try {
      await new Promise<void>((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
        this.home.add(this);
        this.home.serveSoon();
        side
          .park({ attempt: () => WOULD_BLOCK, abandon: (reason) => this.stop(reason) }, wait, 0, false)
          .catch(reject);
      });
    } catch (error) {
      throw addAwaiters(error, wait?.signal);
    } finally {
      if (side.first) side.remove(side.first);
      this.#splicer?.close();
    }
  }

  override unsent(): number {
    return this.#input.buffered.length;
  }

  /** Rejects the copy, unless it is over. */
  stop(reason: unknown): void {
    this.lane?.cancel(this, reason);
  }

  attempt(): boolean {
    try {
      if (!(this.writing ? this.#finishWriting() : this.#readAndWrite())) return false;
      this.#resolve();
    } catch (error) {
      // An input that fails has given only a part.
      if (!this.writing && this.count > 0) this.#output.markCutShort();
      this.#reject(this.home.attribute(error));
    }
    this.lane?.remove(this);
    return true;
  }

  cancel(reason: unknown): void {
    this.#reject(reason);
    if (this.#midway) this.#output.tear('a copy');
  }

  close(error: Error): void {
    if (this.writing) this.#reject(error);
    else this.#resolve();
  }

  /** In the output's lane. The copy is never done here, but goes back to the input's. */
  #finishWriting(): false {
    this.writing = !this.#writeBuffered() || this.#output.lane.ready === 0;
    this.#midway = this.writing && this.count > 0;
    return false;
  }

  /** In the input's lane, writing at once while nothing else waits for the output. Returns true at the end. */
  #readAndWrite(): boolean {
    const { lane, buffered } = this.#input;
    for (const start = this.count; this.lane === lane; ) {
      if (buffered.length === 0 && buffered.ended) return true;
      const spliced = buffered.length === 0 && this.#bulk && this.#splice();
      if (!spliced && buffered.length === 0) {
        if (!this.#input.fill(true)) return false;
        this.#bulk = buffered.length >= BULK;
      }
      if ((spliced || buffered.length > 0) && !this.#writeAtOnce()) return false;
      if (!lane.single && this.lane === lane) {
        lane.rotate(this);
        return false;
      }
      if (this.count - start >= BYTES_PER_TURN || !spend()) break;
    }
    lane.pause();
    return false;
  }

  /** Returns false if it is for an ordinary read to go on. */
  #splice(): boolean {
    const output = this.#output;
    if (!output.open || !output.lane.idle || output.lane.ready === 0) return false;
    if (output.consoleOrder?.busy) return false;
    this.#splicer ??= new Splicer(output);
    const count = this.#input.divert(this.#splicer.move, Infinity);
    this.count += count;
    if (output.lane.ready === 0) return true;
    if (count > 0) this.#bulk = count >= BULK;
    return count > 0;
  }

  /** Returns false if the copy has to wait in the output's lane. */
  #writeAtOnce(): boolean {
    const { lane } = this.#output;
    this.writing = true;
    if (!lane.idle) return false;
    lane.enter();
    try {
      this.#finishWriting();
    } finally {
      lane.leave();
    }
    return !this.writing;
  }

  #writeBuffered(): boolean {
    const { buffered } = this.#input;
    const output = this.#output;
    const before = output.bytesSent;
    try {
      return output.offer(buffered.buffer.subarray(buffered.start, buffered.end));
    } finally {
      this.count += output.bytesSent - before;
      buffered.consume(output.bytesSent - before);
    }
  }
}
