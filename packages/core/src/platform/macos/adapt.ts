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
// The addon's numbers for a family and a type of socket.
const UNIX = 1;
const DATAGRAM = 1;
/** What Linux gives a datagram socket. macOS gives a Unix one 2,048 bytes, and sends nothing longer. */
const DATAGRAM_BUFFER = 212_992;

/**
 * Makes the addon answer on macOS as it does on Linux. Each step is right on Linux too, where the `libuv`
 * selector takes the same ones so that they are tested.
 */
export function adaptToMacOs(addon: Native): Native {
  // Whether the connection is over. A socket that has yet to connect also reports a hang-up on Linux, but is not
  // readable.
  function hasHungUp(fd: number): boolean {
    const target = Int32Array.of(fd, READABLE | HUP);
    return addon.probe(target, 1, 0) > 0 && Ready.contains(target[1], READABLE | HUP);
  }

  /** macOS refuses every option once a connection has been reset. No option matters then, so that counts as success. */
  const unlessReset = (fd: number, result: number) => (result === EINVAL && hasHungUp(fd) ? 0 : result);

  function makeRoom(fd: number): void {
    for (const buffer of ['SO_SNDBUF', 'SO_RCVBUF']) {
      if (addon.getOption(fd, buffer) < DATAGRAM_BUFFER) addon.setOption(fd, buffer, DATAGRAM_BUFFER);
    }
  }

  /**
   * Whether a stream socket is bound to a path. This connects a datagram socket, which such a socket refuses as the
   * wrong type, so no listener gets a connection.
   */
  function isBound(address: Uint8Array): boolean {
    const fd = addon.socket(UNIX, DATAGRAM);
    if (fd < 0) return false;
    const result = addon.connect(fd, address);
    addon.close(fd);
    return result === EPROTOTYPE;
  }

  /**
   * macOS ignores MSG_DONTWAIT on a send, so the socket is made non-blocking for the call. Its mode is then put back,
   * because another process may share the socket.
   */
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

    // macOS drops the connection if `accept` finds no free descriptor, so a `dup` checks for one first.
    accept(fd, peer) {
      const spare = addon.dup(fd);
      if (spare === EMFILE) return spare;
      addon.close(spare);
      return addon.accept(fd, peer);
    },
    // macOS gives ECONNREFUSED both for a full backlog and for the file of a listener that has gone. Linux gives
    // EAGAIN for a full backlog.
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
