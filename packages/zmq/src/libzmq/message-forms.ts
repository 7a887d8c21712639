// Checks and converts the messages of the socket types that take only one form.
import { checkArray, checkInteger, checkObject } from '@edgewise/core/internal';
import { zmqError } from './errors.js';
import { type PlainFrame, toFrames, toGroup } from './message.js';
import { Label, type SocketType } from './socket-types.js';

/** libzmq copies a datagram into a buffer of this size, and does not check that it fits. */
const UDP_LIMIT = 8192;
/** A Dish reads the length of a group as a signed byte, and aborts if that is negative. */
const UDP_GROUP_LIMIT = 127;

export type Converter = (message: unknown) => PlainFrame[];

/**
 * The converter for a socket type, or undefined if the type takes any frames.
 * @param overUdp Tells whether the socket uses `udp://`. A Radio's converter asks for each message.
 */
export function converterOf({ form, label }: SocketType, overUdp: () => boolean): Converter | undefined {
  if (form === 'peerAndBody') return toAddressAndBody;
  if (form === 'datagram') return toDatagram;
  if (label === Label.ROUTING_ID) return (message) => toLabelAndBody(message, 'routingId', toRoutingId);
  if (label === Label.GROUP)
    return (message) => (overUdp() ? toGroupDatagram(message) : toGroupAndBody(message));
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
  if (frames[0].length > UDP_GROUP_LIMIT) {
    throw zmqError('EINVAL', 'send', `Over UDP a group has at most ${UDP_GROUP_LIMIT} bytes`);
  }
  checkFitsUdp(frames[1], UDP_LIMIT - 1 - frames[0].length);
  return frames;
}

function checkFitsUdp(body: PlainFrame, room: number): void {
  const size = Buffer.byteLength(body);
  if (size <= room) return;
  throw zmqError('EMSGSIZE', 'send', `Over UDP there is room for ${room} bytes, not ${size}`);
}

// A message must have exactly two frames. With any other count, libzmq would take the frames of the next
// message for the rest of this one.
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
