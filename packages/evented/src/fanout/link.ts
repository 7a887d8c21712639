import { signatureOf } from '../codec/signature.js';
import { type Progress, sendBatch } from '../flow/progress.js';
import type { Sender } from '../flow/sender.js';
import { writerOf } from '../flow/writer.js';
import type { Lane } from '../reactor/lane.js';
import { type Encoding, encodingOf } from '../stream/encoding-of.js';
import { ByteOutput } from '../stream/write/byte-output.js';
import type { Batch } from './batch.js';

/** An outlet's way to its sender. Any `Sender` will do, and one of our own can tell and do more. */
export class Link<T> {
  readonly #sender: Sender<T>;
  /** The lane of the sender's writes, if it is ours. */
  readonly #lane: Lane | undefined;
  /** The stream behind the sender, if it is one of our streams. */
  readonly #output: ByteOutput | undefined;
  /** Set if the stream has a built-in codec, or none, so that it can share frames with others of its format. */
  readonly #shared: (Encoding<T> & { format: string }) | undefined;
  #begun = false;
  /** Held here because the lane refers to it only weakly. */
  #onEnd: ((cause: unknown) => void) | undefined = undefined;
  #unwatch: (undefined | (() => void))[] = [];

  constructor(sender: Sender<T>) {
    const writer = writerOf(sender);
    const encoding = encodingOf(sender);
    const format = encoding && signatureOf(encoding.encode);
    this.#sender = sender;
    this.#lane = writer?.lane;
    this.#output = writer instanceof ByteOutput ? writer : undefined;
    this.#shared = encoding && format !== undefined ? { ...encoding, format } : undefined;
  }

  /** Whether the sender is known to be in the middle of a write. */
  get busy(): boolean {
    return this.#lane?.idle === false;
  }

  /** A number that changes when the sender gets further within a batch. It may cost a system call. */
  progress(): number {
    return this.#output?.peer.progress() ?? this.#lane?.progress ?? 0;
  }

  /** Calls `onEnd` when a sender of ours closes or its connection fails, whether or not anything is being written. */
  watch(onEnd: (cause: unknown) => void): void {
    this.#onEnd = onEnd;
    this.#unwatch = [
      this.#output?.peer.onFailure(onEnd),
      this.#lane?.onClose(Link.#closeListener(new WeakRef(this))),
    ];
    // A sender that is closed already has ended the outlet, before there was anything to undo.
    if (this.#onEnd === undefined) this.unwatch();
  }

  unwatch(): void {
    this.#onEnd = undefined;
    for (const unwatch of this.#unwatch) unwatch?.();
  }

  /**
   * Returns undefined if the whole batch has gone at once, and otherwise the promise of the write. If that rejects,
   * `progress.sent` is the number of values that went.
   */
  write(batch: Batch<T>, progress: Progress): Promise<void> | undefined {
    const shared = this.#shared;
    // An encoder may have rules of its own for the first frame of a stream.
    const frames = shared && this.#begun ? batch.encode(shared.format, shared.encode) : undefined;
    this.#begun = true;
    return shared && frames
      ? frames.writeTo(shared.output, progress)
      : sendBatch(this.#sender, batch.values(), progress);
  }

  /** Makes a stream end in a reset if it is closed with nothing more written, so that its peer knows of the loss. */
  markCutShort(): void {
    if (this.#output?.lane.closed === false) this.#output.markCutShortBehindQueue();
  }

  // The reactor can reach a lane, so a strong reference would keep the sender from being collected.
  static #closeListener<T>(link: WeakRef<Link<T>>): () => void {
    return () => {
      const alive = link.deref();
      if (alive) alive.#onEnd?.(alive.#lane?.closedError());
    };
  }
}
