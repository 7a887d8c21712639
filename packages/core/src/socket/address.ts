import { checkInteger, checkObject, checkString, rangeError } from '../errors/arguments.js';
import { checked, errnoOf, type Target } from '../errors/errors.js';
import { native } from '../platform/native.js';

/** An IP address as it is given. */
export interface HostPort {
  /** Defaults to `127.0.0.1`. */
  readonly host?: string | undefined;
  /** To bind, 0 or none lets the system choose. */
  readonly port?: number | undefined;
}

/** An IP address as it is reported. */
export interface IpAddress {
  readonly host: string;
  readonly port: number;
  readonly family: 'IPv4' | 'IPv6';
}

/** A path, or after a leading `\0` an abstract name (Linux). A socket with no name reports `''`. */
export interface UnixAddress {
  readonly path: string;
}

export type Family = 'IPv4' | 'IPv6' | 'Unix';

/** The addon's number for each family. */
export const FAMILIES: Record<Family, number> = { IPv4: 4, IPv6: 6, Unix: 1 };

/** The size of a `sockaddr_storage`. */
export const ADDRESS_SIZE = 128;

export const NO_ADDRESS = new Uint8Array(0);

const ENODEV = errnoOf('ENODEV');
const scratch = Buffer.alloc(ADDRESS_SIZE);

/** An address that has been checked and made into a `sockaddr`, with the fields that name it in an error. */
export interface Destination extends Target {
  readonly bytes: Uint8Array;
}

export interface Encoded extends Destination {
  readonly family: Family;
}

/** Converts between the addresses of a kind of socket and the bytes of a `sockaddr`. */
export interface AddressFormat<To, From> {
  encode(address: To): Destination;
  decode(bytes: Uint8Array, offset: number, length: number): From;
}

let last: Encoded | undefined;

export function encodeAddress(address: HostPort | UnixAddress): Encoded {
  const {
    host = '127.0.0.1',
    port = 0,
    path,
  } = checkObject('address', address) as HostPort & Partial<UnixAddress>;
  // The last result is kept, because a datagram tends to go to the same address as the one before it.
  if (path === undefined) {
    if (last?.host !== host || last.port !== port) last = encodeIp('host', host, port);
  } else if (last?.path !== path) last = encodePath(path);
  return last;
}

export function encodeIp(name: string, host: string, port: number): Encoded {
  checkInteger('port', port, 0, 65535);
  const length = native.encodeIp(checkString(name, host) === 'localhost' ? '127.0.0.1' : host, port, scratch);
  if (length === ENODEV) throw rangeError(name, 'an address whose zone names an interface', host);
  if (length < 0) throw rangeError(name, 'an IPv4 or IPv6 address (names are not resolved here)', host);
  return { family: host.includes(':') ? 'IPv6' : 'IPv4', bytes: copyScratch(length), host, port };
}

function encodePath(path: string): Encoded {
  if (checkString('path', path) === '' || (path[0] !== '\0' && path.includes('\0'))) {
    throw rangeError('path', 'a file name, or an abstract name after a leading NUL', path);
  }
  const length = native.encodePath(path, scratch);
  if (length < 0) throw rangeError('path', 'short enough for a socket address (107 bytes on Linux)', path);
  return { family: 'Unix', bytes: copyScratch(length), path };
}

function copyScratch(length: number): Uint8Array {
  return Buffer.from(scratch.subarray(0, length));
}

/** The result is frozen, since consecutive datagrams share it. */
export function decodeAddress(bytes: Uint8Array, offset: number, length: number): IpAddress | UnixAddress {
  const family = checked(native.addressFamily(bytes, offset, length), 'getsockname');
  const name = native.addressName(bytes, offset, length);
  if (family === FAMILIES.Unix) return Object.freeze({ path: name });
  const port = native.addressPort(bytes, offset, length);
  return Object.freeze({ host: name, port, family: family === FAMILIES.IPv4 ? 'IPv4' : 'IPv6' });
}

/** Decodes addresses, and gives the last result again for the same bytes. */
class AddressCache {
  readonly #bytes = new Uint8Array(ADDRESS_SIZE);
  #length = -1;
  #address: IpAddress | UnixAddress | undefined;

  decode(bytes: Uint8Array, offset: number, length: number): IpAddress | UnixAddress {
    let same = 0;
    if (length === this.#length) while (same < length && bytes[offset + same] === this.#bytes[same]) same++;
    if (this.#address && length === this.#length && same === length) return this.#address;
    this.#address = decodeAddress(bytes, offset, length);
    this.#bytes.set(bytes.subarray(offset, offset + length));
    this.#length = length;
    return this.#address;
  }
}

const senders = new AddressCache();

/** The format of the addresses of a `Socket`. */
export const IP_OR_UNIX: AddressFormat<HostPort | UnixAddress, IpAddress | UnixAddress> = {
  encode: encodeAddress,
  decode: (bytes, offset, length) => senders.decode(bytes, offset, length),
};

/** The address of a socket or of its peer. */
export function socketAddress(fd: number, peer: boolean): IpAddress | UnixAddress {
  const length = checked(native.socketName(fd, peer, scratch), peer ? 'getpeername' : 'getsockname');
  return decodeAddress(scratch, 0, length);
}
