import { isAnyArrayBuffer } from 'node:util/types';
import { checkBytes, typeError } from '@edgewise/core/internal';
import { zmqError } from './errors.js';
import { Label, type SocketType } from './socket-types.js';

/** One frame of a received message. */
export type Message = Buffer;

/** What can be sent as one frame. A string goes as UTF-8, a number as its text, and `null` as no bytes. */
export type MessageLike = ArrayBufferView | ArrayBuffer | SharedArrayBuffer | string | number | null;

/** A frame that can be sent without running any of the caller's code. */
export type PlainFrame = Uint8Array | string;

const GROUP_LIMIT = 255;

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

/** A group ends at its first zero byte, since libzmq takes it as a C string. */
export function toGroup(value: unknown): Buffer {
  const name = toName('group', value);
  const group = name.includes(0) ? name.subarray(0, name.indexOf(0)) : name;
  if (group.length <= GROUP_LIMIT) return group;
  throw zmqError('EINVAL', 'group', `A group has at most ${GROUP_LIMIT} bytes`);
}

/** A key for the peer that a message is to or from, on a socket whose messages name their peers. */
export function peerOf(type: SocketType, message: unknown): string {
  const parts: unknown[] = Array.isArray(message) ? message : [message];
  if (type.label === Label.ROUTING_ID) return String((parts[1] as { routingId?: unknown } | null)?.routingId);
  try {
    return Buffer.from(toFrame(parts[0], 'message[0]')).toString('latin1');
  } catch {
    // Sending it will say what is wrong.
    return '';
  }
}
