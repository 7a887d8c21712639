import { fstatSync } from 'node:fs';
import { errnoOf, systemError } from '../../errors/errors.js';
import { READABLE, WRITABLE } from '../../operation/ready.js';
import type { Native } from '../native-interface.js';
import { shareWatchers } from './shared-watchers.js';

const EBADF = errnoOf('EBADF');
const ENOTSOCK = errnoOf('ENOTSOCK');
// The addon's numbers for a family and for types of socket.
const UNIX = 1;
const STREAM = 0;
const SEQPACKET = 2;
/** Winsock lowers a larger backlog to this, unless it is given as a negative number. */
const PLAIN_BACKLOG = 200;
const LARGEST_BACKLOG = 65_535;

function lack(syscall: string, feature: string): never {
  throw systemError('ENOTSUP', syscall, undefined, `${feature} is not supported on Windows`);
}

/** Winsock answers alike for a closed socket and for a descriptor of the C runtime, such as `node:fs` gives. */
function forSocket(fd: number, syscall: string, result: number): number {
  if (result !== ENOTSOCK) return result;
  try {
    // The standard streams are open, though `fstat` may be refused on them.
    if (fd > 2) fstatSync(fd);
  } catch {
    return EBADF;
  }
  return lack(syscall, 'a descriptor that is not a socket (a file, a pipe or a console)');
}

/** Completes the Windows addon. All that Windows lacks is refused here. */
export function adaptToWindows(addon: Native): Native {
  const watchers = shareWatchers(addon);
  // SO_REUSEADDR would let another socket take over a port that is in use. What it does for TCP elsewhere,
  // binding in spite of old connections, Windows always does.
  const isImplied = (fd: number, option: string) =>
    option === 'SO_REUSEADDR' && addon.socketType(fd) === STREAM;
  return {
    ...addon,
    ...watchers,
    // Deno has only a part of libuv.
    ...(process.versions.deno && { watcherOpen: () => lack('uv_poll_init', 'Deno') }),

    // Every descriptor is a socket.
    access: () => READABLE | WRITABLE,
    read: addon.recv,
    write: addon.send,
    readv: addon.recvv,
    writev: addon.sendv,
    dup: (fd) => forSocket(fd, 'dup', watchers.dup(fd)),
    setNonBlocking: (fd, on) => forSocket(fd, 'ioctlsocket', addon.setNonBlocking(fd, on)),
    open: () => lack('open', 'opening a file, a FIFO or a device'),
    pipe: () => lack('pipe', 'an anonymous pipe'),
    ioctlNumber: () => lack('ioctl', 'ioctl'),
    ioctlBytes: () => lack('ioctl', 'ioctl'),
    readTerminal: () => lack('tcgetattr', 'configuring a terminal'),

    undelivered: () => errnoOf('ENOTSUP'),
    descriptorLimit: () => errnoOf('ENOTSUP'),

    socket(family, type) {
      if (family === UNIX) lack('socket', 'a Unix socket');
      if (type === SEQPACKET) lack('socket', 'a seqpacket socket');
      return addon.socket(family, type);
    },
    rawSocket: () => lack('socket', 'opening a RawSocket'),
    socketPair: () => lack('socketpair', 'a Unix socket'),
    peerCredentials: () => lack('getsockopt', 'a Unix socket'),

    listen: (fd, backlog) =>
      addon.listen(fd, backlog > PLAIN_BACKLOG ? -Math.min(backlog, LARGEST_BACKLOG) : backlog),
    // Shutting down the reading side would not wake a reader, and would reset the connection when more data came.
    shutdown: (fd, read, write) =>
      read ? lack('shutdown', 'shutting down the reading side') : addon.shutdown(fd, read, write),

    // libuv's watchers never report urgent data on Windows.
    sendMessage: (fd, data, to, fds, urgent) =>
      urgent ? lack('sendmsg', 'urgent data') : addon.sendMessage(fd, data, to, fds, urgent),
    receiveMessage: (fd, buffer, offset, length, peek, urgent, from, out) =>
      urgent
        ? lack('recvmsg', 'urgent data')
        : addon.receiveMessage(fd, buffer, offset, length, peek, urgent, from, out),

    getOption(fd, option) {
      if (option === 'SO_REUSEPORT') return 0;
      return isImplied(fd, option) ? 1 : addon.getOption(fd, option);
    },
    setOption(fd, option, value) {
      if (option === 'SO_REUSEPORT') return value === 0 ? 0 : lack('setsockopt', 'reusePort');
      return isImplied(fd, option) ? 0 : addon.setOption(fd, option, value);
    },
  };
}
