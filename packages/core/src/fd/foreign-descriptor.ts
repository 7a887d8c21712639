import { checkInteger } from '../arguments.js';
import { checked, systemError } from '../errors.js';
import { native } from '../native.js';
import { Descriptor, ownerOf } from './descriptor.js';
import { identify } from './identity.js';

const foreign = new Set<ForeignDescriptor>();

/**
 * A descriptor from elsewhere. O_NONBLOCK belongs to the open file, which a parent shell or another
 * descriptor may share, so whoever switches it on switches it off again.
 */
export class ForeignDescriptor extends Descriptor {
  #wasBlocking = false;

  static #restoreAll = () => {
    for (const descriptor of foreign) descriptor.#restore();
  };

  /** Throws `EBADF` if `fd` is not open, and `EEXIST` on adopting one that has an owner. */
  static from(fd: number, owned: boolean): ForeignDescriptor {
    const syscall = owned ? 'adopt' : 'borrow';
    if (checkInteger('fd', fd, Number.MIN_SAFE_INTEGER) < 0) throw systemError('EBADF', syscall);
    const owner = ownerOf(fd);
    if (owned && owner)
      throw systemError('EEXIST', syscall, undefined, `descriptor ${fd} already has an owner`);
    const wasBlocking = checked(native.setNonBlocking(fd, true), syscall) === 0;
    if (owned) native.own(fd);
    if (owned && fd > 2) native.setCloseOnExec(fd);
    const descriptor = new ForeignDescriptor(fd, owned);
    if (wasBlocking) descriptor.#noteBlocking();
    owner?.lendTo(descriptor);
    return descriptor;
  }

  /** One that came in a message. Its sender may still be using it, so its mode waits for the first I/O. */
  static received(fd: number): ForeignDescriptor {
    return new ForeignDescriptor(fd, true);
  }

  private constructor(fd: number, owned: boolean) {
    super(fd, owned);
    if (foreign.size === 0) process.on('exit', ForeignDescriptor.#restoreAll);
    foreign.add(this);
    if (!owned) this.identity = identify(fd);
  }

  // Whoever shares the file can switch it back at any time: a shell does, and so does spawning a child
  // that inherits it.
  override unblock(): void {
    if (native.setNonBlocking(this.fd, true) === 0) this.#noteBlocking();
  }

  override duplicate(fd: number): Descriptor {
    return new ForeignDescriptor(fd, true);
  }

  protected override detachAll(): void {
    super.detachAll();
    foreign.delete(this);
    if (foreign.size === 0) process.off('exit', ForeignDescriptor.#restoreAll);
    if (!this.#restore()) return;
    // Any other descriptor on the same file takes over the duty.
    for (const other of foreign) {
      if (other.#isIntact()) other.unblock();
    }
  }

  #noteBlocking(): void {
    this.#wasBlocking = true;
    this.identity ??= identify(this.fd);
  }

  #isIntact(): boolean {
    return this.identity === undefined || this.identity === identify(this.fd);
  }

  #restore(): boolean {
    return this.#wasBlocking && this.#isIntact() && native.setNonBlocking(this.fd, false) >= 0;
  }
}
