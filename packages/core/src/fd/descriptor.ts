import { native } from '../platform/native.js';
import { Pollable } from '../pollable/pollable.js';

const owners: (Descriptor | undefined)[] = [];

/** The descriptor of the Fd in this thread that owns a number. */
export function ownerOf(fd: number): Descriptor | undefined {
  return owners[fd];
}

/** What can keep an owned descriptor open after its handle has closed. */
export interface CloseHook {
  /** Called in place of closing the number. */
  takeOver(): void;
  /** Hears that the number has been given away. */
  waive(): void;
  /** Hears that something else may have the same open file. */
  share(): void;
}

/** A descriptor and its lifetime. It is a separate object so that it can be closed after its Fd is collected. */
export class Descriptor extends Pollable {
  closeHook: CloseHook | undefined = undefined;
  #borrowers: Set<Descriptor> | undefined;

  constructor(fd: number, owned = true) {
    super(fd, owned);
    if (!owned) return;
    // If the number still has an owner, other code closed it and the system has reused it. That owner must forget it.
    owners[fd]?.detachAll();
    owners[fd] = this;
  }

  /**
   * Sets non-blocking mode, and returns whether it was off. This runs before each call that could block, because
   * whoever shares the open file can switch the mode: a shell does, and so does spawning a child that inherits it.
   */
  unblock(): boolean {
    return native.setNonBlocking(this.fd, true) === 0;
  }

  /** Takes on a duplicate, which shares this descriptor's open file. */
  duplicate(fd: number): Descriptor {
    return new Descriptor(fd);
  }

  /** Gives up the number, leaving it open. It must not have been closed. */
  release(): void {
    this.detachAll();
    this.closeHook?.waive();
    if (this.owned) native.disown(this.fd);
  }

  // Deregistering comes first: epoll keys on the open file, which a duplicate would keep registered.
  override close(): void {
    if (this.closed) return;
    this.detachAll();
    if (!this.owned) return;
    const { closeHook } = this;
    // A handle that is kept after its close must not keep all that the hook refers to.
    this.closeHook = undefined;
    if (closeHook) closeHook.takeOver();
    else this.closeNumber();
  }

  protected closeNumber(): void {
    native.close(this.fd);
  }

  /** Ends the registrations and borrowers of the number. It must run before the number is closed and reused. */
  protected detachAll(): void {
    super.close();
    for (const borrower of this.#borrowers ?? []) borrower.close();
    const owner = owners[this.fd];
    if (owner === this) owners[this.fd] = undefined;
    else if (owner) owner.#borrowers?.delete(this);
  }

  /** Closes `borrower` with this descriptor, so that it never reaches whatever gets the number next. */
  lendTo(borrower: Descriptor): void {
    this.#borrowers ??= new Set();
    this.#borrowers.add(borrower);
  }
}
