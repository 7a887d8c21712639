import { checkBoolean, checkInteger, checkObject, enterWait } from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { OptionKind, OptionValue } from '../driver/driver.js';
import { driver } from '../driver/select.js';
import { SocketIo } from '../io/socket-io.js';
import { ROUTER_HANDOVER, XPUB_MANUAL } from '../libzmq/constants.js';
import { toName } from '../libzmq/message.js';
import { checkPropertyNames } from '../libzmq/metadata.js';
import { socketType } from '../libzmq/socket-types.js';
import { Addresses } from './addresses.js';
import type { CommonOptions } from './common-options.js';
import { type Context, openSocket, context as sharedContext } from './context.js';
import { addReceiving, addSending } from './messaging.js';
import { Observer } from './observer.js';
import {
  applyOptions,
  COMMON_OPTIONS,
  CURVE_OPTIONS,
  defineOptions,
  GSSAPI_OPTIONS,
  type Options,
  type OptionTable,
  PATTERN_OPTIONS,
  RECEIVE_OPTIONS,
  SEND_OPTIONS,
  toOptionValue,
} from './options.js';
import { guardHandover } from './risks.js';
import { callsOf, SocketHandle } from './socket-handle.js';
import { checkSystemAccepts } from './system-limits.js';

/** What a socket's constructor takes: any option that can be set, and the context. */
export type SocketOptions<S extends Socket> = Options<S> & { context?: Context };

/** @internal */
export let addressesOf: (socket: Socket) => Addresses;

export interface Socket extends CommonOptions {}

/**
 * What all socket types share. Options are properties, and can also be given to the constructor.
 *
 * A socket keeps up with its peers even while the program is not calling it. It sends welcome messages, repeats its
 * subscriptions after a reconnection, and frees what a departed peer held. None of that keeps the process alive.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the properties are defined from the option tables
export abstract class Socket extends SocketHandle {
  readonly #context: Context;
  readonly #addresses: Addresses;
  #events: Observer | undefined = undefined;

  static {
    addressesOf = (socket) => socket.#addresses;
  }

  protected constructor(type: number, options: object = {}) {
    const { context = sharedContext, ...rest } = checkObject('options', options) as { context?: Context };
    const io = new SocketIo(openSocket(context, checkInteger('type', type)), true);
    super(io);
    this.#context = context;
    this.#addresses = new Addresses(io);
    try {
      applyOptions(this, rest);
    } catch (error) {
      io.close();
      throw error;
    }
  }

  get context(): Context {
    return this.#context;
  }

  /** What happens to the socket's connections, from the first use of this property on. */
  get events(): Observer {
    this.#events ??= new Observer(this);
    return this.#events;
  }

  /**
   * Listens on an address such as `tcp://127.0.0.1:*`, `ipc:///tmp/feed` or `inproc://feed`. The socket can be
   * used meanwhile. It waits only for an address that this thread has just given up, and cancelling that leaves
   * the socket unbound.
   */
  bind(address: string, wait?: Wait): Promise<void> {
    return this.#addresses.bind(address, wait);
  }

  bindSync(address: string): void {
    this.#addresses.bindSync(address);
  }

  /**
   * Stops listening on an address, spelt as `bind` took it or as `lastEndpoint` gave it. One with a `*` stands for
   * every bind of that spelling. It never has to wait. libzmq cannot unbind `udp://`, so that is `ENOTSUP`.
   */
  async unbind(address: string, wait?: Wait): Promise<void> {
    enterWait(wait);
    this.#addresses.unbind(address);
  }

  unbindSync(address: string): void {
    this.#addresses.unbind(address);
  }

  /** Connects in the background, and again whenever the connection is lost. */
  connect(address: string): void {
    this.#addresses.connect(address);
  }

  disconnect(address: string): void {
    this.#addresses.disconnect(address);
  }

  protected getBoolOption(id: number): boolean {
    return getOption(this, id, 'Bool') as boolean;
  }

  protected setBoolOption(id: number, value: boolean): void {
    setOption(this, id, 'Bool', `option ${id}`, value);
  }

  protected getInt32Option(id: number): number {
    return getOption(this, id, 'Int32') as number;
  }

  protected setInt32Option(id: number, value: number): void {
    setOption(this, id, 'Int32', `option ${id}`, value);
  }

  protected getUint32Option(id: number): number {
    return getOption(this, id, 'Uint32') as number;
  }

  protected setUint32Option(id: number, value: number): void {
    setOption(this, id, 'Uint32', `option ${id}`, value);
  }

  protected getInt64Option(id: number): number {
    return getOption(this, id, 'Int64') as number;
  }

  protected setInt64Option(id: number, value: number): void {
    setOption(this, id, 'Int64', `option ${id}`, value);
  }

  protected getUint64Option(id: number): number {
    return getOption(this, id, 'Uint64') as number;
  }

  protected setUint64Option(id: number, value: number): void {
    setOption(this, id, 'Uint64', `option ${id}`, value);
  }

  protected getStringOption(id: number): string | null {
    return getOption(this, id, 'String') as string | null;
  }

  protected setStringOption(id: number, value: string | Buffer | null): void {
    setOption(this, id, 'String', `option ${id}`, value);
  }
}

/** @internal */
export function getOption(socket: Socket, id: number, kind: OptionKind, name = `option ${id}`): OptionValue {
  return callsOf(socket).io.settings.get(id, kind, name);
}

/** @internal */
export function setOption(socket: Socket, id: number, kind: OptionKind, name: string, value: unknown): void {
  const calls = callsOf(socket);
  const checked = toOptionValue(name, kind, value);
  checkSystemAccepts(socket.context, id, name, checked);
  calls.io.setOption(id, kind, name, checked);
  if (id === ROUTER_HANDOVER && checked) guardHandover(calls.io);
  if (id === XPUB_MANUAL) calls.renew();
}

/** @internal Connects, and gives the peer a routing id if `options` has one. */
export function connectAs(socket: Socket, address: string, options: { routingId?: string }): void {
  const { routingId } = checkObject('options', options);
  addressesOf(socket).connect(address, routingId ? toName('routingId', routingId) : undefined);
}

function addOptions({ prototype }: { prototype: Socket }, table: OptionTable): void {
  defineOptions(prototype, table, { get: getOption, set: setOption });
}

// libzmq knows nothing of `metadata` and `copy`. The driver keeps them, so they are not in the option tables.
const METADATA: PropertyDescriptor & ThisType<Socket> = {
  get() {
    return callsOf(this).io.driver.properties;
  },
  set(names) {
    const checked = checkPropertyNames(names);
    addressesOf(this).checkProperties(checked);
    callsOf(this).io.driver.properties = checked;
  },
};

const COPY: PropertyDescriptor & ThisType<Socket> = {
  get() {
    return callsOf(this).io.output.copies;
  },
  set(copy) {
    callsOf(this).io.output.copies = checkBoolean('copy', copy);
  },
};

/** @internal Gives a class the methods and options that its interface declares. */
export function equip(
  target: { prototype: Socket },
  type: number,
  options: (keyof typeof PATTERN_OPTIONS | OptionTable)[] = [],
): void {
  const { receives, sends } = socketType(type);
  if (receives) {
    addReceiving(target);
    addOptions(target, RECEIVE_OPTIONS);
    Object.defineProperty(target.prototype, 'metadata', METADATA);
  }
  if (sends) {
    addSending(target);
    addOptions(target, SEND_OPTIONS);
    Object.defineProperty(target.prototype, 'copy', COPY);
  }
  for (const each of options)
    addOptions(target, typeof each === 'string' ? { [each]: PATTERN_OPTIONS[each] } : each);
}

addOptions(Socket, COMMON_OPTIONS);
if (driver.capability.curve) addOptions(Socket, CURVE_OPTIONS);
if (driver.capability.gssapi) addOptions(Socket, GSSAPI_OPTIONS);
