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

/** For a chunk smaller than this, a read and a write cost less than two splices. */
const BULK = 16 * 1024;
/** A copy yields after this many bytes, because the budget reads the clock too seldom for operations so large. */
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
  /** True while the copy waits for room in the output. After a failure, it says that the output was to blame. */
  writing = false;
  readonly #input: ByteInput;
  readonly #output: ByteOutput;
  #splicer: Splicer | undefined = undefined;
  #bulk = false;
  /** Whether the output has taken some bytes and is now full, so that cancelling leaves it with a torn transfer. */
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
    const output = this.#output;
    // A second waiter stands for the whole call, in an extra lane of the output. It holds the signal and the timeout,
    // and lets a close of the output end a copy that is waiting for input.
    const side = new Lane(output.lane.group, 'write');
    try {
      enterWait(wait);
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
      if (!this.#echoedAll) output.copyStoppedAt = output.bytesSent;
      side.noteFailure(error);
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
      // If the input has failed, the output's peer has had only a part, and must not see a clean close.
      if (!this.writing) this.#output.markInputFailed();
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

  /** Whether it is an echo that has written all that it has read, and so has given its peer all that is due. */
  get #echoedAll(): boolean {
    return this.#input.lane.group === this.#output.lane.group && this.unsent() === 0;
  }

  /** The step in the output's lane: writes what is buffered. The copy then goes back to the input's lane. */
  #finishWriting(): false {
    this.writing = !this.#writeBuffered() || this.#output.lane.ready === 0;
    this.#midway = this.writing && this.count > 0;
    return false;
  }

  /** The step in the input's lane: reads, and writes at once if the output is free. Returns true at the input's end. */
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

  /** Tries to move bytes inside the kernel. Returns false if an ordinary read must be made instead. */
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
