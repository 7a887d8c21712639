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
import { CONNECT_ROUTING_ID, LAST_ENDPOINT, ZAP_ADDRESS } from '../libzmq/constants.js';
import { socketClosed, zmqError } from '../libzmq/errors.js';
import { guardAgainstRisks } from './risks.js';

// libzmq gives up an address on one of its own threads, some time after `unbind` or `close` has returned.
const RELEASE_MS = 1000;

/** The addresses that this thread has lately given up, oldest first, and when each is surely free. */
const releasing = new Map<string, number>();

/** One port has many spellings. */
function keyOf(address: string): string {
  return address.replace(/^tcp:.*:/, 'tcp:');
}

/** The file that binding makes and libzmq never removes. An abstract name has none, and it removes one for `*`. */
function fileOf(address: string): string | undefined {
  return process.platform === 'win32' ? undefined : /^ipc:\/\/([^@*].*)/s.exec(address)?.[1];
}

/** A routing id that begins with a zero, like those that libzmq makes up. */
function anonymousId(): Buffer {
  return crypto.getRandomValues(Buffer.alloc(16)).fill(0, 0, 1);
}

function noteRelease(key: string): void {
  const time = now();
  for (const [old, free] of releasing) {
    if (free > time) break;
    releasing.delete(old);
  }
  releasing.delete(key);
  releasing.set(key, time + RELEASE_MS);
}

/** Binds and connects a socket, and keeps count. libzmq does neither with a wait: it looks up names later. */
export class Addresses {
  readonly #io: SocketIo;
  readonly #bound = new Set<string>();
  /** Those given to `connect`, where the driver cannot ask libzmq. */
  readonly #routingIds = new Set<string>();
  #count = 0;
  #overIpc = false;

  constructor(io: SocketIo) {
    this.#io = io;
    io.onClose.add(() => {
      for (const key of this.#bound) noteRelease(key);
      this.#bound.clear();
    });
  }

  /** Whether it is bound or connected to anything. */
  get attached(): boolean {
    return this.#count > 0;
  }

  /** Refuses properties that a peer of this socket, or at a new address, could forge. */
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
      driver.bind(address);
    });
    this.#attach(address, 'bind');
    const key = keyOf(settings.get(LAST_ENDPOINT, 'String', 'lastEndpoint') as string);
    releasing.delete(key);
    this.#bound.add(key);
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
        // libzmq aborts on one that is in use, and frees one only some unknown time after `disconnect`.
        if (driver.hasPeer?.(routingId) ?? this.#routingIds.has(routingId.toString('latin1'))) {
          throw zmqError('EINVAL', 'connect', `The routing id "${routingId}" is taken`);
        }
        driver.setOption(CONNECT_ROUTING_ID, 'String', 'routingId', routingId);
      }
      try {
        driver.connect(address);
      } catch (error) {
        // libzmq keeps the id for the next connect, and cannot unset it.
        if (routingId) driver.setOption(CONNECT_ROUTING_ID, 'String', 'routingId', anonymousId());
        throw error;
      }
      if (routingId && driver.hasPeer?.(routingId) === undefined)
        this.#routingIds.add(routingId.toString('latin1'));
    });
    this.#attach(address, 'connect');
  }

  detach(address: string, action: 'unbind' | 'disconnect'): void {
    this.#call(action, address, (driver) => {
      this.#io.files.get(address)?.remove();
      this.#io.files.delete(address);
      driver.detach(address, action);
    });
    if (this.#bound.delete(keyOf(address))) noteRelease(keyOf(address));
    this.#count--;
  }

  #attach(address: string, action: 'bind' | 'connect'): void {
    const io = this.#io;
    this.#count++;
    this.#overIpc ||= address.startsWith('ipc:');
    // libzmq may know an inproc name by an alias, and the drivers cannot read back a very long one.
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
