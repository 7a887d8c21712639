// Reading one packet, and telling whether it fitted. Each kind of descriptor tells that in a way of its own.

import type { Fd } from '../fd/fd.js';
import { fstatSync } from '../fd/stat.js';
import { END, type End, WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { native } from '../platform/native.js';
import { isatty } from '../runtime/terminal.js';
import { RawFd } from '../socket/raw-fd.js';

/** What a read gives for a packet that was longer than `maxLength`. The system has dropped the rest of it. */
export const TOO_LONG: unique symbol = Symbol('too long');

/** Reads one packet of up to `maxLength` bytes into a buffer that is a byte longer, and returns its length. */
export type ReadPacket = (
  buffer: Uint8Array,
  maxLength: number,
) => number | WouldBlock | End | typeof TOO_LONG;

/** A packet in a pipe fits a page of memory, and no system has larger pages than this. */
const LONGEST_IN_PIPE = 65_536;

/** Chooses how to read packets from a source. Call it after registering the source. */
export function packetReader(source: Fd): ReadPacket {
  if (source instanceof RawFd) return fromSocket(source);
  const stats = fstatSync(source.fd);
  if (stats.isFIFO()) return fromPipe(source);
  // Terminals, files, inotify and the like keep for the next read what does not fit. Devices that no selector
  // can watch, such as /dev/zero, fill any buffer.
  const alwaysReady = source.descriptor.readiness !== 0;
  if (stats.isCharacterDevice() && !alwaysReady && !isatty(source.fd)) return fromDevice(source);
  return (buffer, maxLength) => source.read(buffer, 0, maxLength) || END;
}

function fromSocket(socket: RawFd): ReadPacket {
  return (buffer, maxLength) => {
    // A stream keeps what does not fit, so it must not be given the spare byte.
    const message = socket.receiveMessage(socket.type === 'stream' ? buffer.subarray(0, maxLength) : buffer);
    if (message === WOULD_BLOCK) return message;
    return message.end ? END : message.length > maxLength ? TOO_LONG : message.length;
  };
}

/** A device such as TUN cuts a packet in silence, so it is asked for one byte more than may come. */
function fromDevice(device: Fd): ReadPacket {
  return (buffer, maxLength) => {
    const length = device.read(buffer, 0, maxLength + 1);
    return length === maxLength + 1 ? TOO_LONG : length || END;
  };
}

/**
 * A pipe drops the rest of a packet only if its writer is in packet mode (`O_DIRECT`), which a reader cannot ask.
 * It shows in that more bytes leave the pipe than were read.
 */
function fromPipe(pipe: Fd): ReadPacket {
  return (buffer, maxLength) => {
    const before = maxLength < LONGEST_IN_PIPE ? native.unreadBytes(pipe.fd) : 0;
    const length = pipe.read(buffer, 0, maxLength);
    const cut = length === maxLength && before > length && native.unreadBytes(pipe.fd) < before - length;
    return cut ? TOO_LONG : length || END;
  };
}
