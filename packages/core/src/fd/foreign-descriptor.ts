import { checkInteger } from '../errors/arguments.js';
import { checked, systemError } from '../errors/errors.js';
import { identify } from '../platform/file-identity.js';
import { native } from '../platform/native.js';
import { Descriptor, ownerOf } from './descriptor.js';
import { closeTracked, mayBeTracked } from './worker-tracking.js';

/** The open foreign descriptors, grouped by their file, since only those on one file can share a blocking mode. */
const foreign = new Map<string | undefined, Set<ForeignDescriptor>>();

/**
 * A descriptor from elsewhere. O_NONBLOCK belongs to the open file, which a parent shell or another
 * descriptor may share, so whoever switches it on switches it off again.
 */
export class ForeignDescriptor extends Descriptor {
  #wasBlocking = false;
  #tracked = false;

  static #restoreAll = () => {
    for (const group of foreign.values()) for (const descriptor of group) descriptor.#restore();
  };

  /** Throws `EBADF` if `fd` is not open, and `EEXIST` on adopting one that has an owner. */
  static from(fd: number, owned: boolean): ForeignDescriptor {
    const syscall = owned ? 'adopt' : 'borrow';
    if (checkInteger('fd', fd, Number.MIN_SAFE_INTEGER) < 0) throw systemError('EBADF', syscall);
    const owner = ownerOf(fd);
    if (owned && owner)
      throw systemError('EEXIST', syscall, undefined, `descriptor ${fd} already has an owner`);
    const wasBlocking = checked(native.setNonBlocking(fd, true), syscall) === 0;
    const tracked = owned && mayBeTracked(fd);
    if (tracked) native.ownWithNode(fd);
    else if (owned) native.own(fd);
    if (owned && fd > 2) native.setCloseOnExec(fd);
    const descriptor = new ForeignDescriptor(fd, owned);
    descriptor.#wasBlocking = wasBlocking;
    descriptor.#tracked = tracked;
    owner?.lendTo(descriptor);
    return descriptor;
  }

  /** For a descriptor that came in a message. Its sender may still use it, so it is made non-blocking only at first use. */
  static received(fd: number): ForeignDescriptor {
    return new ForeignDescriptor(fd, true);
  }

  private constructor(fd: number, owned: boolean) {
    super(fd, owned);
    if (foreign.size === 0) process.on('exit', ForeignDescriptor.#restoreAll);
    this.identity = identify(fd);
    foreign.set(this.identity, (foreign.get(this.identity) ?? new Set<ForeignDescriptor>()).add(this));
  }

  override unblock(): boolean {
    const wasBlocking = super.unblock();
    this.#wasBlocking ||= wasBlocking;
    return wasBlocking;
  }

  override duplicate(fd: number): Descriptor {
    return new ForeignDescriptor(fd, true);
  }

  protected override closeNumber(): void {
    if (this.#tracked) closeTracked(this.fd);
    else super.closeNumber();
  }

  protected override detachAll(): void {
    super.detachAll();
    const group = foreign.get(this.identity);
    if (group?.delete(this) && group.size === 0) foreign.delete(this.identity);
    if (foreign.size === 0) process.off('exit', ForeignDescriptor.#restoreAll);
    if (!this.#restore()) return;
    // Another descriptor may share the mode that was just put back. It sets the mode again, and will restore it.
    for (const other of group ?? []) {
      if (other.#isIntact()) other.unblock();
    }
  }

  #isIntact(): boolean {
    return this.identity === identify(this.fd);
  }

  #restore(): boolean {
    return this.#wasBlocking && this.#isIntact() && native.setNonBlocking(this.fd, false) >= 0;
  }
}
