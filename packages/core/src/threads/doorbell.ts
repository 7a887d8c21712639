import { checked } from '../errors.js';
import { Descriptor } from '../fd/descriptor.js';
import { native } from '../native.js';

const opened = new Int32Array(1);

/** A descriptor that another thread can make readable. The addon closes it, once no thread is ringing. */
export class Doorbell extends Descriptor {
  readonly id: number;

  /** @param open A native call that writes the descriptor and returns the id of this thread's share. */
  constructor(syscall: string, open: (out: Int32Array) => number) {
    const id = checked(open(opened), syscall);
    super(opened[0]);
    this.id = id;
    // Having this hook tells the portable selector that it will hear of each drain.
    this.acknowledge = () => {};
  }

  override close(): void {
    if (this.closed) return;
    this.release();
    native.drop(this.id);
  }
}

const unreachable = new FinalizationRegistry<Doorbell>((doorbell) => doorbell.close());

/** A source that other threads make readable. It is closed on collection, and when its thread ends. */
export abstract class DoorbellSource implements Disposable, AsyncDisposable {
  /** @internal */
  readonly doorbell: Doorbell;

  protected constructor(doorbell: object) {
    if (!(doorbell instanceof Doorbell)) throw new TypeError(`Use channel() to make a ${new.target.name}`);
    this.doorbell = doorbell;
    unreachable.register(this, doorbell);
  }

  /** What makes it a source, or -1 once it is closed. It is only for watching: never read or close it. */
  get fd(): number {
    return this.doorbell.closed ? -1 : this.doorbell.fd;
  }

  get closed(): boolean {
    return this.doorbell.closed;
  }

  /** Deregisters it from every poll, and frees its descriptor. */
  close(): void {
    this.doorbell.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
