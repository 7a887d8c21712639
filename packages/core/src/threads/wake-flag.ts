import { checked } from '../errors/errors.js';
import { Descriptor } from '../fd/descriptor.js';
import { native } from '../platform/native.js';

const opened = new Int32Array(1);

/** A descriptor that another thread can make readable. The addon closes it, once no thread is setting it. */
export class WakeFlag extends Descriptor {
  readonly id: number;

  /** @param open A native call that writes the descriptor and returns the id of this thread's share. */
  constructor(syscall: string, open: (out: Int32Array) => number) {
    const id = checked(open(opened), syscall);
    super(opened[0]);
    this.id = id;
    // A registry counts on a source that has this hook to call `drained` whenever it empties, which the libuv
    // selector needs in order to report edges.
    this.acknowledge = () => {};
  }

  override close(): void {
    if (this.closed) return;
    this.release();
    native.drop(this.id);
  }
}

const unreachable = new FinalizationRegistry<WakeFlag>((flag) => flag.close());

/** A source that other threads make readable. It is closed on collection, and when its thread ends. */
export abstract class WakeableSource implements Disposable, AsyncDisposable {
  /** @internal */
  readonly flag: WakeFlag;

  protected constructor(flag: object) {
    if (!(flag instanceof WakeFlag)) throw new TypeError(`Use channel() to make a ${new.target.name}`);
    this.flag = flag;
    unreachable.register(this, flag);
  }

  /** What makes it a source, or -1 once it is closed. It is only for watching: never read or close it. */
  get fd(): number {
    return this.flag.closed ? -1 : this.flag.fd;
  }

  get closed(): boolean {
    return this.flag.closed;
  }

  /** Deregisters it from every poll, and frees its descriptor. */
  close(): void {
    this.flag.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
