import { errnoOf } from '../../errors/errors.js';
import { HUP, READABLE, Ready } from '../../operation/ready.js';
import type { Native } from '../native-interface.js';
import { pairWatchers } from './watchers.js';

const [EAGAIN, ECONNREFUSED, EINVAL, EMFILE, ENOTCONN, EPROTOTYPE] = [
  'EAGAIN',
  'ECONNREFUSED',
  'EINVAL',
  'EMFILE',
  'ENOTCONN',
  'EPROTOTYPE',
].map(errnoOf);
// The addon's numbers.
const UNIX = 1;
const DATAGRAM = 1;
/** What Linux gives a datagram socket. macOS gives a Unix one 2,048 bytes, and sends nothing longer. */
const DATAGRAM_BUFFER = 212_992;

/**
 * Makes the addon answer on macOS as it does on Linux. Each step is right on Linux too, where the `libuv`
 * selector takes the same ones so that they are tested.
 */
export function adaptToMacOs(addon: Native): Native {
  // Linux also reports a hang-up for a socket that has yet to connect, but not that it is readable.
  function hasHungUp(fd: number): boolean {
    const target = Int32Array.of(fd, READABLE | HUP);
    return addon.probe(target, 1, 0) > 0 && Ready.contains(target[1], READABLE | HUP);
  }

  /** Once a connection has been reset, macOS refuses every option, which no longer matters. */
  const unlessReset = (fd: number, result: number) => (result === EINVAL && hasHungUp(fd) ? 0 : result);

  function makeRoom(fd: number): void {
    for (const buffer of ['SO_SNDBUF', 'SO_RCVBUF']) {
      if (addon.getOption(fd, buffer) < DATAGRAM_BUFFER) addon.setOption(fd, buffer, DATAGRAM_BUFFER);
    }
  }

  /** Whether a stream socket is bound to a path. Knocking with a datagram socket disturbs no listener. */
  function isBound(address: Uint8Array): boolean {
    const fd = addon.socket(UNIX, DATAGRAM);
    if (fd < 0) return false;
    const result = addon.connect(fd, address);
    addon.close(fd);
    return result === EPROTOTYPE;
  }

  /** A send ignores MSG_DONTWAIT, and whoever shares the socket may want it blocking, or have made it so. */
  function withoutBlocking<Rest extends unknown[]>(send: (fd: number, ...rest: Rest) => number) {
    return (fd: number, ...rest: Rest): number => {
      if (addon.setNonBlocking(fd, true) !== 0) return send(fd, ...rest);
      try {
        return send(fd, ...rest);
      } finally {
        addon.setNonBlocking(fd, false);
      }
    };
  }

  return {
    ...addon,
    ...pairWatchers(addon),

    socket(family, type) {
      const fd = addon.socket(family, type);
      if (fd >= 0 && type === DATAGRAM) makeRoom(fd);
      return fd;
    },
    socketPair(type, out) {
      const result = addon.socketPair(type, out);
      if (result >= 0 && type === DATAGRAM) out.forEach(makeRoom);
      return result;
    },

    // macOS drops a connection that it has no descriptor for.
    accept(fd, peer) {
      const spare = addon.dup(fd);
      if (spare === EMFILE) return spare;
      addon.close(spare);
      return addon.accept(fd, peer);
    },
    // A Unix listener whose backlog is full refuses, just as the file of one that has gone does.
    connect(fd, address) {
      const result = addon.connect(fd, address);
      const refusedByPath =
        result === ECONNREFUSED && addon.addressFamily(address, 0, address.length) === UNIX;
      return refusedByPath && isBound(address) ? EAGAIN : result;
    },
    socketName(fd, peer, out) {
      const result = addon.socketName(fd, peer, out);
      return peer && result === EINVAL && hasHungUp(fd) ? ENOTCONN : result;
    },

    setOption: (fd, name, value) => unlessReset(fd, addon.setOption(fd, name, value)),
    setOptionBytes: (fd, level, name, value) => unlessReset(fd, addon.setOptionBytes(fd, level, name, value)),
    setLinger: (fd, seconds) => unlessReset(fd, addon.setLinger(fd, seconds)),

    send: withoutBlocking(addon.send),
    sendv: withoutBlocking(addon.sendv),
    sendMessage: withoutBlocking(addon.sendMessage),
    sendMany: withoutBlocking(addon.sendMany),
  };
}
