import { isAnyArrayBuffer } from 'node:util/types';
import { checkArray, checkBytes, checkInteger, checkObject, typeError } from '@edgewise/core/internal';
import { DGRAM, RADIO, SERVER, STREAM } from './constants.js';
import { zmqError } from './errors.js';

/** One frame of a received message. */
export type Message = Buffer;

/** What can be sent as one frame. A string goes as UTF-8, a number as its text, and `null` as no bytes. */
export type MessageLike = ArrayBufferView | ArrayBuffer | SharedArrayBuffer | string | number | null;

/** A frame that can be sent without running any of the caller's code. */
export type PlainFrame = Uint8Array | string;

const GROUP_LIMIT = 255;
/** libzmq copies a datagram into a buffer of this size, and does not check that it fits. */
const UDP_LIMIT = 8192;

/** Converts every frame of a message, so that a bad one is found before any is sent. */
export function toFrames(message: unknown): PlainFrame[] {
  if (message === undefined) throw typeError('message', 'a frame or an array of frames', message);
  if (!Array.isArray(message)) return [toFrame(message, 'message')];
  return Array.from(message, (frame, i) => toFrame(frame, `message[${i}]`));
}

function toFrame(frame: unknown, name: string): PlainFrame {
  if (typeof frame === 'string') return frame;
  if (frame === null) return '';
  if (frame instanceof Uint8Array) return checkBytes(name, frame);
  if (ArrayBuffer.isView(frame)) return new Uint8Array(frame.buffer, frame.byteOffset, frame.byteLength);
  if (isAnyArrayBuffer(frame)) return new Uint8Array(frame);
  if (typeof frame === 'symbol') throw typeError(name, 'bytes, or a value that converts to a string', frame);
  return `${frame}`;
}

/** The bytes of a subscription prefix, a group or an option, copied. */
export function toName(name: string, value: unknown): Buffer {
  if (typeof value === 'string') return Buffer.from(value);
  if (!ArrayBuffer.isView(value)) throw typeError(name, 'a string or a Buffer', value);
  return Buffer.from(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
}

export function toGroup(value: unknown): Buffer {
  const group = toName('group', value);
  if (group.length <= GROUP_LIMIT && !group.includes(0)) return group;
  throw zmqError('EINVAL', 'group', `A group has at most ${GROUP_LIMIT} bytes, and no zero byte`);
}

/**
 * How to check and convert a message, for the socket types that take only one form.
 * @param overUdp Asked of a Radio for each message.
 */
export function shaperOf(
  type: number,
  overUdp: () => boolean,
): ((message: unknown) => PlainFrame[]) | undefined {
  if (type === STREAM) return toAddressAndBody;
  if (type === DGRAM) return toDatagram;
  if (type === SERVER) return (message) => toLabelAndBody(message, 'routingId', toRoutingId);
  if (type === RADIO) return (message) => (overUdp() ? toGroupDatagram(message) : toGroupAndBody(message));
  return undefined;
}

function toDatagram(message: unknown): PlainFrame[] {
  const frames = toAddressAndBody(message);
  checkFitsUdp(frames[1], UDP_LIMIT);
  return frames;
}

function toGroupAndBody(message: unknown): PlainFrame[] {
  return toLabelAndBody(message, 'group', toGroup);
}

// The datagram begins with the group's length in one byte, and the group.
function toGroupDatagram(message: unknown): PlainFrame[] {
  const frames = toGroupAndBody(message);
  checkFitsUdp(frames[1], UDP_LIMIT - 1 - frames[0].length);
  return frames;
}

function checkFitsUdp(body: PlainFrame, room: number): void {
  const size = Buffer.byteLength(body);
  if (size <= room) return;
  throw zmqError('EMSGSIZE', 'send', `Over UDP there is room for ${room} bytes, not ${size}`);
}

// With any other count, libzmq would take the frames of the next message for the rest of this one.
function toAddressAndBody(message: unknown): PlainFrame[] {
  const frames = toFrames(message);
  if (frames.length === 2) return frames;
  throw zmqError(
    'EINVAL',
    'send',
    `This socket sends two frames, the peer and the data, not ${frames.length}`,
  );
}

function toRoutingId(value: unknown): Uint8Array {
  return new Uint8Array(Uint32Array.of(checkInteger('routingId', value, 0, 0xffffffff)).buffer);
}

// Drivers take the routing id or the group as a first frame.
function toLabelAndBody(
  message: unknown,
  key: string,
  toLabel: (value: unknown) => Uint8Array,
): PlainFrame[] {
  const [body, options] = checkArray('message', message as unknown[]);
  const label = (checkObject('options', options) as Record<string, unknown>)[key];
  if (label === undefined) throw zmqError('EINVAL', 'send', `This socket needs the option "${key}"`);
  const frames = toFrames(body);
  if (frames.length === 1) return [toLabel(label), frames[0]];
  throw zmqError('EINVAL', 'send', `This socket sends one frame, not ${frames.length}`);
}
