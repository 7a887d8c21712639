import {
  type BindOptions,
  type Datagram,
  type HostPort,
  type IpAddress,
  type OutgoingDatagram,
  Socket,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
import { optionsOf, rangeError } from '@edgewise/core/internal';
import { buildOn } from '../../stream/byte-stream.js';
import { openAt } from '../ip/bind.js';
import { ICMP_ERRORS } from '../ip/icmp-errors.js';
import { isName, type LookupOptions, lookupOf } from '../ip/names.js';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import { type DatagramOptions, DatagramSocket, type Outgoing } from '../socket/datagram-socket.js';
import { BATCH } from '../socket/message-socket.js';
import { AddressResolver } from './address-resolver.js';

export interface UdpOptions extends DatagramOptions, LookupOptions {}

export interface UdpBindOptions extends UdpOptions, BindOptions, Wait {}

/** A datagram that has arrived. It can be sent back as it is. */
export type UdpMessage = Datagram<IpAddress>;

const LONGEST = 65_536;
const NONE: readonly UdpMessage[] = [];

/**
 * A UDP socket. An ICMP error fails no receive and no later send: it goes to `onError` and `takeError()`.
 *
 * If `sendAll` meets a datagram that is refused, those before it have been sent and those after it have not. The
 * address of a name is reused for a second. On Linux, a socket on `127.0.0.1` gets `EINVAL` for a send to another host.
 *
 * @example
 * using socket = await UdpSocket.bind({ port: 7000 });
 * for await (const { data, address } of socket) await socket.sendTo(data, address);
 */
export class UdpSocket extends DatagramSocket<UdpMessage, HostPort, IpAddress> {
  /** @internal */
  declare protected readonly socket: Socket;
  readonly #resolver: AddressResolver;
  /** The last batch from the kernel, of which those from `#index` on are yet to be handed out. */
  #batch = NONE;
  #index = 0;

  private constructor(socket: Socket, options: UdpOptions) {
    const lookup = lookupOf(options);
    super(socket, options);
    this.#resolver = new AddressResolver(this.state.writes, socket.family, lookup);
  }

  /**
   * Binds, by default to `127.0.0.1` and a free port; to reach other hosts, bind to `0.0.0.0` or `::`. It
   * waits only to look up a name. Safe to cancel.
   */
  static override async bind(
    address: HostPort & UdpBindOptions = {},
    options: UdpBindOptions = {},
  ): Promise<UdpSocket> {
    options = optionsOf(address, options);
    const socket = await openAt(address, 'local', options, (at) => Socket.bind(at, options));
    return buildOn(socket, () => new UdpSocket(socket, options));
  }

  /** A socket with one peer, on whichever local address reaches it. It waits only to look up a name. Safe to cancel. */
  static async connect(
    address: HostPort & UdpOptions & Wait,
    options: UdpOptions & Wait = {},
  ): Promise<UdpSocket> {
    options = optionsOf(address, options);
    const socket = await openAt(address, 'remote', options, (to) => Socket.connect(to, { type: 'datagram' }));
    return buildOn(socket, () => new UdpSocket(socket, options));
  }

  /** A UDP socket from elsewhere. Throws, and takes nothing, if it is anything else. */
  static fromFd(fd: number, options: AdoptOptions & UdpOptions = {}): UdpSocket {
    const kind = { unix: false, type: 'datagram', listening: false } as const;
    return adopt(fd, options, kind, (socket) => new UdpSocket(socket, options));
  }

  /**
   * Sets the one peer, after the sends that are pending. From then on only its datagrams arrive, and sends
   * need no address. Safe to cancel.
   */
  connect(address: HostPort, wait?: Wait): Promise<void> {
    return this.connectAfterSends(() => {
      const to = this.#resolver.resolve(address);
      return to === WOULD_BLOCK ? to : this.socket.connect(to);
    }, wait);
  }

  /** As for any sender, but the host must be numeric, since a lookup cannot be done at once. */
  override trySend(datagram: Outgoing<HostPort>): boolean {
    const host = (datagram as OutgoingDatagram<HostPort> | undefined)?.address?.host;
    if (typeof host === 'string' && isName(host)) throw rangeError('host', 'an IP address for trySend', host);
    return super.trySend(datagram);
  }

  /** The hop limit of outgoing datagrams, from 1 to 255. */
  get ttl(): number {
    return this.socket.ttl;
  }
  set ttl(hops: number) {
    this.socket.ttl = hops;
  }

  /** `SO_BROADCAST`: allow sending to a broadcast address. */
  get broadcast(): boolean {
    return this.socket.broadcast;
  }
  set broadcast(on: boolean) {
    this.socket.broadcast = on;
  }

  /** Whether this host receives the multicast that the socket sends. */
  get multicastLoop(): boolean {
    return this.socket.multicastLoop;
  }
  set multicastLoop(on: boolean) {
    this.socket.multicastLoop = on;
  }

  /** The hop limit of outgoing multicast, from 0 to 255. */
  get multicastTtl(): number {
    return this.socket.multicastTtl;
  }
  set multicastTtl(hops: number) {
    this.socket.multicastTtl = hops;
  }

  /** Receives a multicast group. `via` names an interface: by its IPv4 address, or as `'::%eth0'`. */
  joinMulticast(group: string, via?: string): void {
    this.socket.joinMulticast(group, via);
  }

  leaveMulticast(group: string, via?: string): void {
    this.socket.leaveMulticast(group, via);
  }

  /** Sends multicast through an interface, named as for `joinMulticast`. */
  setMulticastInterface(via: string): void {
    this.socket.setMulticastInterface(via);
  }

  override close(): void {
    this.#batch = NONE;
    super.close();
  }

  /** @internal */
  protected get delayedErrors(): ReadonlySet<unknown> {
    return ICMP_ERRORS;
  }

  /** @internal */
  protected pull(): UdpMessage | WouldBlock {
    if (this.#batch === NONE && !this.#refill()) return WOULD_BLOCK;
    const datagram = this.#batch[this.#index++];
    if (this.#index === this.#batch.length) this.#batch = NONE;
    return this.counted(datagram);
  }

  /** @internal */
  protected pushDatagram({ data, address }: OutgoingDatagram<HostPort>): unknown {
    const { socket } = this;
    const to = address === undefined ? undefined : this.#resolver.resolve(address);
    if (to === WOULD_BLOCK) return to;
    return this.whenReady(this.state.writes, () => (to ? socket.sendTo(data, to) : socket.write(data)));
  }

  /** @internal */
  protected batchableDatagram({ data, address }: OutgoingDatagram<HostPort>): OutgoingDatagram | undefined {
    if (address === undefined) return { data };
    const to = this.#resolver.known(address);
    return to && { data, address: to };
  }

  #refill(): boolean {
    const { lane, maxLength = LONGEST } = this;
    if (lane.ready === 0) return false;
    try {
      const batch = this.whenReady(lane, () => this.socket.receiveMany(BATCH, Math.min(maxLength, LONGEST)));
      if (batch === WOULD_BLOCK) return false;
      // A short batch means that the queue is empty or that an error has come. An error gives an event of its own, so
      // the lane can wait in both cases.
      if (batch.length < BATCH) this.state.drained(lane);
      this.#batch = batch as UdpMessage[];
      this.#index = 0;
      return true;
    } catch (error) {
      this.outlast(error);
      return false;
    }
  }
}
