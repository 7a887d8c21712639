import { setTimeout as sleep } from 'node:timers/promises';
import { checkString, codeOf, enterWait, rangeError, timeoutError } from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { Channel } from '../channel/channel.js';
import { CONNECT_ROUTING_ID, LAST_ENDPOINT } from '../constants.js';
import type { SocketDriver } from '../driver/driver.js';
import { socketClosed, zmqError } from '../errors.js';

// libzmq gives up an address on one of its own threads, some time after `unbind` or `close` has returned.
const RELEASE_MS = 1000;

/** The addresses that this thread has lately given up, oldest first, and when each is surely free. */
const releasing = new Map<string, number>();

/** One port has many spellings. */
function keyOf(address: string): string {
  return address.replace(/^tcp:.*:/, 'tcp:');
}

/** A routing id that begins with a zero, like those that libzmq makes up. */
function anonymousId(): Buffer {
  return crypto.getRandomValues(Buffer.alloc(16)).fill(0, 0, 1);
}

function noteRelease(key: string): void {
  const now = performance.now();
  for (const [old, free] of releasing) {
    if (free > now) break;
    releasing.delete(old);
  }
  releasing.delete(key);
  releasing.set(key, now + RELEASE_MS);
}

/** Binds and connects a socket, and keeps count. libzmq does neither with a wait: it looks up names later. */
export class Addresses {
  readonly #channel: Channel;
  readonly #bound = new Set<string>();
  /** Those given to `connect`, where the driver cannot ask libzmq. */
  readonly #routingIds = new Set<string>();
  #count = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
    channel.onClose.add(() => {
      for (const key of this.#bound) noteRelease(key);
      this.#bound.clear();
    });
  }

  /** Whether it is bound or connected to anything. */
  get attached(): boolean {
    return this.#count > 0;
  }

  bindSync(address: string): void {
    this.#call('bind', address, (driver) => driver.bind(address));
    const key = keyOf(this.#channel.driver.getOption(LAST_ENDPOINT, 'String', 'lastEndpoint') as string);
    releasing.delete(key);
    this.#bound.add(key);
    this.#count++;
  }

  async bind(address: string, wait: Wait | undefined): Promise<void> {
    enterWait(wait);
    const deadline = performance.now() + (wait?.timeout ?? Infinity);
    for (;;) {
      try {
        return this.bindSync(address);
      } catch (error) {
        if (codeOf(error) !== 'EADDRINUSE' || (releasing.get(keyOf(address)) ?? 0) < performance.now())
          throw error;
      }
      if (performance.now() > deadline) throw timeoutError('bind', wait?.timeout);
      await sleep(1);
      enterWait(wait);
    }
  }

  connect(address: string, routingId?: Buffer): void {
    this.#call('connect', address, (driver) => {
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
      this.#channel.noteAddress(address);
      if (routingId && driver.hasPeer?.(routingId) === undefined)
        this.#routingIds.add(routingId.toString('latin1'));
    });
    this.#count++;
  }

  detach(address: string, action: 'unbind' | 'disconnect'): void {
    this.#call(action, address, (driver) => driver.detach(address, action));
    if (this.#bound.delete(keyOf(address))) noteRelease(keyOf(address));
    this.#count--;
  }

  #call(action: string, address: string, call: (driver: SocketDriver) => void): void {
    if (checkString('address', address).includes('\0'))
      throw rangeError('address', 'free of zero bytes', address);
    if (this.#channel.closed) throw socketClosed(action);
    try {
      call(this.#channel.control());
    } catch (error) {
      throw Object.assign(error as Error, { address });
    }
  }
}
