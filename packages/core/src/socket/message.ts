// The memory that the addon's message calls fill, and how to read it. Mirrors native/message.h.
import { Fd } from '../fd/fd.js';
import { ForeignDescriptor } from '../fd/foreign-descriptor.js';
import { Slab, view } from '../operation/slab.js';
import { native } from '../platform/native.js';
import {
  ADDRESS_SIZE,
  type AddressFormat,
  type HostPort,
  IP_OR_UNIX,
  type IpAddress,
  type UnixAddress,
} from './address.js';

export type SocketType = 'stream' | 'datagram' | 'seqpacket';

/** In the order of their numbers in the addon. */
export const SOCKET_TYPES: readonly SocketType[] = ['stream', 'datagram', 'seqpacket'];

/** The most descriptors in one message. */
export const MAX_FDS = 253;
/** The most datagrams in one system call. */
export const MAX_BATCH = 64;

/** What `receiveMessage` put in the buffer, and what came with it. */
export interface MessageInfo<Address = IpAddress | UnixAddress> {
  /** The count of bytes in the buffer. */
  readonly length: number;
  /** Whether this is the end of input, and no message. Outside Linux an empty seqpacket counts as the end. */
  readonly end: boolean;
  /** The sender, on a datagram socket. */
  readonly address: Address | undefined;
  /** Whether the message was longer than the buffer, and its rest dropped. */
  readonly truncated: boolean;
  /** The descriptors that came with it, now owned by the caller. */
  readonly fds: Fd[];
  /** Whether descriptors were dropped because the process may open no more. */
  readonly fdsTruncated: boolean;
}

export interface Datagram<Address = IpAddress | UnixAddress> {
  readonly data: Buffer;
  readonly address: Address;
  /** Present if the datagram was longer than `maxLength`, and `data` is only its start. */
  readonly truncated?: true;
}

export interface OutgoingDatagram<Address = HostPort | UnixAddress> {
  readonly data: Uint8Array | string;
  /** May be left out on a connected socket. */
  readonly address?: Address | undefined;
}

const FIRST_FD = 5;
const BATCH_FIELDS = 3;
const SAME_ADDRESS = -1;
const SLAB_SIZE = 64 * 1024;

const senders = Buffer.alloc(MAX_BATCH * ADDRESS_SIZE);
const fields = new Int32Array(FIRST_FD + MAX_FDS);
const fieldsWithoutFds = fields.subarray(0, FIRST_FD);
const slab = new Slab(SLAB_SIZE);
// Each slot fits the largest datagram, but only the pages that datagrams touch are ever resident.
let slots = Buffer.alloc(0);

export function receiveMessage(
  fd: number,
  buffer: Uint8Array,
  peek: boolean,
  urgent: boolean,
  takesFds: boolean,
): number {
  const out = takesFds ? fields : fieldsWithoutFds;
  return native.receiveMessage(fd, buffer, 0, buffer.length, peek, urgent, senders, out);
}

/** Describes the message that `receiveMessage` has just returned the length of. */
export function lastMessage<From>(
  length: number,
  room: number,
  type: SocketType,
  addresses: AddressFormat<never, From>,
): MessageInfo<From> {
  // Destructuring a typed array as a list would run its iterator, which the row raw-socket shows.
  const { 0: addressLength, 1: truncated, 2: fdsTruncated, 3: ancillary, 4: fdCount } = fields;
  const fds: Fd[] = [];
  for (let i = 0; i < fdCount; i++) fds.push(Fd.from(ForeignDescriptor.received(fields[FIRST_FD + i])));
  const address = type === 'datagram' ? addresses.decode(senders, 0, addressLength) : undefined;
  const end =
    length === 0 && (type === 'stream' ? room > 0 : type === 'seqpacket' && !ancillary && !truncated);
  return { length, end, address, truncated: truncated !== 0, fds, fdsTruncated: fdsTruncated !== 0 };
}

export function receiveBatch(fd: number, count: number, maxLength: number): number {
  if (slots.length < count * maxLength) slots = Buffer.allocUnsafeSlow(count * maxLength);
  return native.receiveMany(fd, count, maxLength, slots, senders, fields);
}

/** The datagrams that `receiveBatch` has just returned the count of. */
export function lastBatch(count: number): Datagram[] {
  const datagrams = new Array<Datagram>(count);
  let address!: IpAddress | UnixAddress;
  // Each run of datagrams that fits a slab is copied at once.
  for (let i = 0, copied = 0; i < count; ) {
    let size = fields[i * BATCH_FIELDS];
    let end = i + 1;
    while (end < count && size + fields[end * BATCH_FIELDS] <= SLAB_SIZE)
      size += fields[end++ * BATCH_FIELDS];
    slab.reserve(size);
    const run = slab.take(size);
    slots.copy(run, 0, copied, copied + size);
    copied += size;
    const memory = run.buffer;
    for (let offset = run.byteOffset; i < end; offset += fields[i++ * BATCH_FIELDS]) {
      const at = i * BATCH_FIELDS;
      if (fields[at + 2] !== SAME_ADDRESS)
        address = IP_OR_UNIX.decode(senders, i * ADDRESS_SIZE, fields[at + 2]);
      const data = view(memory, offset, fields[at]);
      datagrams[i] = fields[at + 1] === 0 ? { data, address } : { data, address, truncated: true };
    }
  }
  return datagrams;
}
