import { checkBytes, checkInteger, INT32_MAX } from '../errors/arguments.js';
import { checked, codeOf, errnoOf } from '../errors/errors.js';
import { Descriptor } from '../fd/descriptor.js';
import { ForeignDescriptor } from '../fd/foreign-descriptor.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { Slab } from '../operation/slab.js';
import { native } from '../platform/native.js';
import { ADDRESS_SIZE, type AddressFormat, FAMILIES, type Family } from './address.js';
import { type MessageInfo, SOCKET_TYPES, type SocketType } from './message.js';
import { SocketTransfers } from './transfers.js';

const ESOCKTNOSUPPORT = errnoOf('ESOCKTNOSUPPORT');
const slab = new Slab(4096);
const scratch = new Uint8Array(ADDRESS_SIZE);

const SOCKADDR: AddressFormat<Uint8Array, Buffer> = {
  encode(address) {
    checkInteger(
      'address.length',
      checkBytes('address', address, 'the bytes of a sockaddr').length,
      0,
      ADDRESS_SIZE,
    );
    return { bytes: address };
  },
  decode(bytes, offset, length) {
    slab.reserve(length);
    const address = slab.take(length);
    // For so few bytes, a loop costs less than a view and a native copy (the row raw-socket).
    for (let i = 0; i < length; i++) address[i] = bytes[offset + i];
    return address;
  },
};

/** The types that the addon has no number for, such as `SOCK_RAW`, all carry datagrams. */
function typeOf(fd: number, syscall: string): SocketType {
  const type = native.socketType(fd);
  return type === ESOCKTNOSUPPORT ? 'datagram' : SOCKET_TYPES[checked(type, syscall)];
}

function familyOf(fd: number): Family | undefined {
  const length = native.socketName(fd, false, scratch);
  const family = length < 0 ? undefined : native.addressFamily(scratch, 0, length);
  return (Object.keys(FAMILIES) as Family[]).find((name) => FAMILIES[name] === family);
}

/** A non-blocking socket of any family, whose addresses are the bytes of a `sockaddr`. */
export class RawFd extends SocketTransfers<Uint8Array, Buffer> {
  /** Undefined unless it is one that `Socket` has too. */
  readonly family: Family | undefined;
  readonly type: SocketType;
  #reset: unknown = undefined;

  private constructor(descriptor: Descriptor, type: SocketType) {
    super(descriptor);
    this.family = familyOf(descriptor.fd);
    this.type = type;
  }

  /** Takes the numbers of socket(2). */
  static create(family: number, type: number, protocol: number): RawFd {
    checkInteger('family', family);
    checkInteger('type', type);
    const fd = checked(native.rawSocket(family, type, checkInteger('protocol', protocol)), 'socket');
    return new RawFd(new Descriptor(fd), typeOf(fd, 'socket'));
  }

  /** Adopts or borrows a socket. Throws `ENOTSOCK`, and takes nothing, if it is not one. */
  static fromElsewhere(fd: number, owned: boolean): RawFd {
    const type = typeOf(checkInteger('fd', fd, -INT32_MAX), owned ? 'adopt' : 'borrow');
    return new RawFd(ForeignDescriptor.from(fd, owned), type);
  }

  protected get addresses(): AddressFormat<Uint8Array, Buffer> {
    return SOCKADDR;
  }

  protected get takesFds(): boolean {
    return false;
  }

  get localAddress(): Buffer {
    return this.#name('getsockname');
  }

  get peerAddress(): Buffer {
    return this.#name('getpeername');
  }

  bind(address: Uint8Array): void {
    const { bytes } = SOCKADDR.encode(address);
    checked(native.bind(this.live('bind'), bytes), 'bind');
  }

  connect(address: Uint8Array): void {
    const { bytes } = SOCKADDR.encode(address);
    const fd = this.live('connect');
    this.descriptor.unblock();
    checked(native.connect(fd, bytes), 'connect');
  }

  /** The kernel reports a reset ahead of the packets that came before it. Here it follows them. */
  override receiveMessage(buffer: Uint8Array): MessageInfo<Buffer> | WouldBlock {
    let message: MessageInfo<Buffer> | WouldBlock;
    try {
      message = super.receiveMessage(buffer);
    } catch (error) {
      if (this.type === 'datagram' || codeOf(error) !== 'ECONNRESET') throw error;
      this.#reset = error;
      message = super.receiveMessage(buffer);
    }
    if (this.#reset !== undefined && message !== WOULD_BLOCK && message.end) throw this.#reset;
    return message;
  }

  #name(syscall: 'getsockname' | 'getpeername'): Buffer {
    const length = native.socketName(this.live(syscall), syscall === 'getpeername', scratch);
    return SOCKADDR.decode(scratch, 0, checked(length, syscall));
  }
}
