import { endianness } from 'node:os';
import { codedError } from '@edgewise/core/internal';
import { type ErrnoError, libzmqError } from './errors.js';

const LITTLE_ENDIAN = endianness() === 'LE';

// Each entry has the number that zmq.h gives the first name in its list. The other names follow it one by one.
const PROTOCOL_ERRORS = [
  [0x10000000, ['ZMTP_UNSPECIFIED', 'ZMTP_UNEXPECTED_COMMAND', 'ZMTP_INVALID_SEQUENCE', 'ZMTP_KEY_EXCHANGE']],
  [
    0x10000011,
    [
      'ZMTP_MALFORMED_COMMAND_UNSPECIFIED',
      'ZMTP_MALFORMED_COMMAND_MESSAGE',
      'ZMTP_MALFORMED_COMMAND_HELLO',
      'ZMTP_MALFORMED_COMMAND_INITIATE',
      'ZMTP_MALFORMED_COMMAND_ERROR',
      'ZMTP_MALFORMED_COMMAND_READY',
      'ZMTP_MALFORMED_COMMAND_WELCOME',
      'ZMTP_INVALID_METADATA',
    ],
  ],
  [0x11000001, ['ZMTP_CRYPTOGRAPHIC', 'ZMTP_MECHANISM_MISMATCH']],
  [
    0x20000000,
    [
      'ZAP_UNSPECIFIED',
      'ZAP_MALFORMED_REPLY',
      'ZAP_BAD_REQUEST_ID',
      'ZAP_BAD_VERSION',
      'ZAP_INVALID_STATUS_CODE',
      'ZAP_INVALID_METADATA',
    ],
  ],
] as const;

/** The event of each bit in libzmq's mask, lowest first. */
const TYPES = [
  'connect',
  'connect:delay',
  'connect:retry',
  'bind',
  'bind:error',
  'accept',
  'accept:error',
  'close',
  'close:error',
  'disconnect',
  'end',
  'handshake:error:other',
  'handshake',
  'handshake:error:protocol',
  'handshake:error:auth',
] as const;

/** A ZAP handler's refusal: 300 for the time being, 400 for wrong credentials, 500 for a fault of its own. */
export interface AuthError extends Error {
  status: 300 | 400 | 500;
}

/** A breach of the wire protocol by a peer, or of ZAP by a handler. */
export interface ProtoError extends Error {
  code: `ERR_${(typeof PROTOCOL_ERRORS)[number][1][number]}`;
}

type Each<Type, Details> = Type extends string ? { type: Type; address: string } & Details : never;

/** Something that happened to a socket's listeners or connections. `end` is the last. */
export type Event =
  | Each<'accept' | 'bind' | 'close' | 'connect' | 'connect:delay' | 'disconnect' | 'handshake', unknown>
  | Each<'accept:error' | 'bind:error' | 'close:error' | 'handshake:error:other', { error: ErrnoError }>
  | Each<'connect:retry', { interval: number }>
  | Each<'handshake:error:auth', { error: AuthError }>
  | Each<'handshake:error:protocol', { error: ProtoError }>
  | { type: 'end' }
  | { type: 'unknown' };

export type EventType = Event['type'];

/** The event of one type. */
export type EventOfType<E extends EventType = EventType> = Extract<Event, { type: E }>;

function protocolError(value: number): Error {
  const name = PROTOCOL_ERRORS.map(([first, names]) => names[value - first]).find(Boolean) ?? 'UNKNOWN';
  return codedError(`ERR_${name}`, `The handshake broke the protocol: ${name}`);
}

function authError(status: number): Error {
  const reason = { 300: 'Temporary error', 400: 'Authentication failure' }[status] ?? 'Internal error';
  return Object.assign(new Error(reason), { status });
}

/** An event as libzmq reports it. It costs far less to make and to keep than an `Event`, which may hold an Error. */
export interface RawEvent {
  readonly type: EventType;
  readonly value: number;
  readonly address: string;
}

/** Reads a monitor's message: a 16-bit event and a 32-bit value in the machine's order, then an address. */
export function readEvent([head, address]: Buffer[]): RawEvent {
  const bit = LITTLE_ENDIAN ? head.readUInt16LE(0) : head.readUInt16BE(0);
  const value = LITTLE_ENDIAN ? head.readUInt32LE(2) : head.readUInt32BE(2);
  return { type: TYPES[Math.log2(bit)] ?? 'unknown', value, address: address.toString() };
}

/** While the process has no descriptor free, libzmq reports the same failure to accept many times a millisecond. */
export function repeats({ type, value, address }: RawEvent, last: RawEvent | undefined): boolean {
  return type === 'accept:error' && last?.type === type && last.value === value && last.address === address;
}

export function toEvent({ type, value, address }: RawEvent, describe: (errno: number) => string): Event {
  const event: Record<string, unknown> = { type };
  if (address !== '') event.address = address;
  if (type === 'connect:retry') event.interval = value;
  else if (type === 'handshake:error:protocol') event.error = protocolError(value);
  else if (type === 'handshake:error:auth') event.error = authError(value);
  else if (type.includes(':error')) event.error = libzmqError(value, type.split(':')[0], describe(value));
  return event as Event;
}
