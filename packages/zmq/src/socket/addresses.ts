import {
  checkString,
  codeOf,
  enterWait,
  now,
  OwnedSocketFile,
  rangeError,
  setTimeout,
  timeoutError,
} from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { SocketDriver } from '../driver/driver.js';
import { driver as inUse } from '../driver/select.js';
import type { SocketIo } from '../io/socket-io.js';
import { CONNECT_ROUTING_ID, IPV6, LAST_ENDPOINT, ZAP_ADDRESS } from '../libzmq/constants.js';
import { socketClosed, zmqError } from '../libzmq/errors.js';
import { guardAgainstRisks } from './risks.js';
import { tryUdpBind } from './udp-bind.js';

// libzmq gives up an address on one of its own threads, some time after `unbind` or `close` has returned.
const RELEASE_MS = 1000;

/** The addresses that this thread has lately given up, oldest first, and when each is surely free. */
const releasing = new Map<string, number>();

/** Gives all the spellings of a TCP port one key. */
function keyOf(address: string): string {
  return address.replace(/^tcp:.*:/, 'tcp:');
}

/** The file of an ipc address, if libzmq would leave it behind. An abstract name has none, and libzmq removes that of `*`. */
function fileOf(address: string): string | undefined {
  return process.platform === 'win32' ? undefined : /^ipc:\/\/([^@*].*)/s.exec(address)?.[1];
}

/** A routing id that begins with a zero, like those that libzmq makes up. */
function anonymousId(): Buffer {
  return crypto.getRandomValues(Buffer.alloc(16)).fill(0, 0, 1);
}

function noteRelease(endpoint: string): void {
  const key = keyOf(endpoint);
  const time = now();
  for (const [old, free] of releasing) {
    if (free > time) break;
    releasing.delete(old);
  }
  releasing.delete(key);
  releasing.set(key, time + RELEASE_MS);
}

/** Binds and connects a socket, and remembers its addresses. libzmq's own calls for this never wait for a peer. */
export class Addresses {
  readonly #io: SocketIo;
  /** For each endpoint that is bound, in libzmq's spelling, the address that `bind` was given. */
  readonly #bound = new Map<string, string>();
  /** The routing ids that `connect` was given, where the driver cannot ask libzmq which are in use. */
  readonly #routingIds = new Set<string>();
  #count = 0;
  #overIpc = false;

  constructor(io: SocketIo) {
    this.#io = io;
    io.onClose.add(() => {
      for (const endpoint of this.#bound.keys()) noteRelease(endpoint);
      this.#bound.clear();
    });
  }

  /** Whether it is bound or connected to anything. */
  get attached(): boolean {
    return this.#count > 0;
  }

  /** Refuses `metadata` names whose values a peer could forge, at the socket's addresses or at a new `address`. */
  checkProperties(names: readonly string[], address = ''): void {
    const overIpc = this.#overIpc || address.startsWith('ipc:');
    if (!overIpc || inUse.knowsIpcPeers !== false || !names.includes('Peer-Address')) return;
    throw zmqError('ENOTSUP', 'set metadata', 'On this system libzmq has no Peer-Address for ipc://');
  }

  bindSync(address: string): void {
    const { type, settings, files } = this.#io;
    this.#call('bind', address, (driver) => {
      if (address === ZAP_ADDRESS && !type.answersZap) {
        throw zmqError('EINVAL', 'bind', 'Only a Reply or a Router can answer ZAP requests');
      }
      this.checkProperties(driver.properties, address);
      if (address.startsWith('udp:')) this.#bindUdp(driver, address);
      else driver.bind(address);
    });
    this.#attach(address, 'bind');
    // libzmq knows the other transports by the address as it was given.
    const respelt = /^(tcp|ipc|wss?|vmci):/.test(address);
    const endpoint = respelt ? (settings.get(LAST_ENDPOINT, 'String', 'lastEndpoint') as string) : address;
    releasing.delete(keyOf(endpoint));
    this.#bound.set(endpoint, address);
    const path = fileOf(address);
    if (path === undefined) return;
    files.get(address)?.remove();
    files.set(address, new OwnedSocketFile(path));
  }

  async bind(address: string, wait: Wait | undefined): Promise<void> {
    enterWait(wait);
    const deadline = now() + (wait?.timeout ?? Infinity);
    for (;;) {
      try {
        return this.bindSync(address);
      } catch (error) {
        if (codeOf(error) !== 'EADDRINUSE' || (releasing.get(keyOf(address)) ?? 0) < now()) throw error;
      }
      if (now() > deadline) throw timeoutError('bind', wait?.timeout);
      await new Promise((resolve) => setTimeout(resolve, 1));
      enterWait(wait);
    }
  }

  connect(address: string, routingId?: Buffer): void {
    this.#call('connect', address, (driver) => {
      this.checkProperties(driver.properties, address);
      if (routingId) {
        // libzmq aborts on a routing id that is in use, and frees an id only some unknown time after `disconnect`.
        if (driver.hasPeer?.(routingId) ?? this.#routingIds.has(routingId.toString('latin1'))) {
          throw zmqError('EINVAL', 'connect', `The routing id "${routingId}" is taken`);
        }
        driver.setOption(CONNECT_ROUTING_ID, 'String', 'routingId', routingId);
      }
      try {
        driver.connect(address);
      } catch (error) {
        // libzmq would give this id to the peer of the next connect. It cannot be unset, so it is replaced.
        if (routingId) driver.setOption(CONNECT_ROUTING_ID, 'String', 'routingId', anonymousId());
        throw error;
      }
      if (routingId && driver.hasPeer?.(routingId) === undefined)
        this.#routingIds.add(routingId.toString('latin1'));
    });
    this.#attach(address, 'connect');
  }

  unbind(address: string): void {
    const endpoints = [...this.#bound].filter(([, given]) => given === address).map(([endpoint]) => endpoint);
    for (const endpoint of endpoints.length > 0 ? endpoints : [address]) this.#detach(endpoint, 'unbind');
  }

  disconnect(address: string): void {
    this.#detach(address, 'disconnect');
  }

  #detach(address: string, action: 'unbind' | 'disconnect'): void {
    this.#call(action, address, (driver) => {
      // libzmq files a bound UDP address under an empty name, which no call can give.
      if (address.startsWith('udp:') && this.#bound.has(address)) {
        throw zmqError('ENOTSUP', `${action} ${address}`, 'libzmq cannot unbind udp://, so close the socket');
      }
      this.#io.files.get(address)?.remove();
      this.#io.files.delete(address);
      driver.detach(address, action);
    });
    this.#count--;
    const endpoint =
      this.#bound.has(address) || action === 'disconnect' ? address : this.#boundAtPort(address);
    if (this.#bound.delete(endpoint)) noteRelease(endpoint);
  }

  /** libzmq also unbinds by a third spelling, such as `tcp://localhost:80` for `tcp://127.0.0.1:80`. */
  #boundAtPort(address: string): string {
    return [...this.#bound.keys()].find((endpoint) => keyOf(endpoint) === keyOf(address)) ?? address;
  }

  // libzmq aborts if a Datagram receives anything on an IPv6 socket. With `ipv6` it makes such a socket for any
  // address, so the option is off while a Datagram binds.
  #bindUdp(driver: SocketDriver, address: string): void {
    const { type, settings } = this.#io;
    const suspendsIpv6 = type.form === 'datagram' && settings.get(IPV6, 'Bool', 'ipv6');
    if (suspendsIpv6 && /^udp:.*:.*:/.test(address)) {
      throw zmqError('ENOTSUP', `bind ${address}`, 'libzmq aborts if a Datagram receives anything over IPv6');
    }
    tryUdpBind(address);
    if (suspendsIpv6) driver.setOption(IPV6, 'Bool', 'ipv6', false);
    try {
      driver.bind(address);
    } finally {
      if (suspendsIpv6) driver.setOption(IPV6, 'Bool', 'ipv6', true);
    }
  }

  #attach(address: string, action: 'bind' | 'connect'): void {
    const io = this.#io;
    this.#count++;
    this.#overIpc ||= address.startsWith('ipc:');
    // For inproc, `lastEndpoint` shows the address as it was given. The addon may have given libzmq an alias (see
    // native/inproc.h), and the drivers cannot read back a very long name.
    io.settings.show(LAST_ENDPOINT, address.startsWith('inproc:') ? address : undefined);
    io.output.noteAddress(address, action);
    guardAgainstRisks(io, address, action === 'connect');
  }

  #call(action: string, address: string, call: (driver: SocketDriver) => void): void {
    if (checkString('address', address).includes('\0'))
      throw rangeError('address', 'free of zero bytes', address);
    if (this.#io.closed) throw socketClosed(action);
    try {
      call(this.#io.control());
    } catch (error) {
      throw Object.assign(error as Error, { address });
    }
  }
}
