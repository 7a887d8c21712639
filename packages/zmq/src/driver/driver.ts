// What the socket classes need from libzmq. Nothing here waits.
import type { Ready } from '@edgewise/evented';
import type { Event } from '../libzmq/event.js';

export type OptionKind = 'Bool' | 'Int32' | 'Uint32' | 'Int64' | 'Uint64' | 'String';
export type OptionValue = boolean | number | string | Buffer | null;

/** Which of libzmq's optional features are there. */
export type Capability = Partial<Record<(typeof FEATURES)[number], boolean>>;
export const FEATURES = ['ipc', 'pgm', 'tipc', 'norm', 'curve', 'gssapi', 'draft'] as const;

export interface Driver {
  readonly version: string;
  readonly capability: Capability;
  /** Whether libzmq has a `Peer-Address` of its own for an ipc connection. Otherwise the peer can supply one. */
  readonly knowsIpcPeers?: boolean;
  curveKeyPair(): { publicKey: string; secretKey: string };
  /** A context lasts until it, and every socket made from it, is unreachable. */
  context(shared: boolean): ContextDriver;
}

export interface ContextDriver {
  getOption(id: number): number;
  setOption(id: number, value: number): void;
  socket(type: number): SocketDriver;
}

/** Lets a driver report what no descriptor will signal: that messages have arrived, or that its socket has gone. */
export interface ReadinessSink {
  markReady(ready: Ready): void;
  deregister(): unknown;
}

/** Something that the reactor can wait on. */
export interface Watchable {
  /** Becomes readable when it is worth trying again. Undefined if the driver cannot get at one. */
  readonly fd: number | undefined;
  attach?(readinessSink: ReadinessSink): void;
  close(): void;
}

/** Why `forward` stopped. The addon has the same values. */
export const Stop = {
  LIMIT_REACHED: 0,
  SOURCE_EMPTY: 1,
  TARGET_FULL: 2,
  TARGET_REFUSED: 3,
  CAPTURE_FULL: 4,
} as const;
export type Stop = (typeof Stop)[keyof typeof Stop];

export interface MessageSink {
  push(message: unknown[]): void;
}

/** One libzmq socket. Any call may handle libzmq's commands, and so reset the signal of `fd`. */
export interface SocketDriver extends Watchable {
  readonly type: number;
  /** On the zeromq driver, whether it has been closed. The owner of a wrapped socket can do that unseen. */
  readonly lost?: boolean;
  /** Set if the descriptor cannot be relied on: the most milliseconds to leave between attempts. */
  readonly retryInterval?: number | undefined;
  /** Set while messages that `receive` has taken are on their way to its sink. */
  readonly arriving?: Promise<void> | undefined;
  /** Whether `send` lends libzmq the frames that `prepareLoan` accepts. It copies all others. */
  lends: boolean;
  /** The properties for `metadataOf` to report. */
  properties: readonly string[];
  /** Handles libzmq's commands, and touches no message. */
  handleCommands(): void;
  /** Handles the commands, and returns ZMQ_EVENTS. */
  events(): Ready;
  /** Takes up to `limit` messages and returns how many. They reach `sink` now, or when `arriving` resolves. */
  receive(sink: MessageSink, limit: number): number;
  /** Has the addon hold the next message for `receive`. Returns a number for its connection, if there is a message. */
  prefetch?(): number | undefined;
  /**
   * Takes only the first frame of the next message out of libzmq, and says how much of the message that is. The next
   * `receive` gives the whole message.
   */
  beginMessage?(): 'nothing' | 'part' | 'all';
  /** Returns a function that tells whether that connection may have ended since the function last said so. */
  watchConnection?(connection: number): () => boolean;
  /** A property name that all threads agree on and no peer knows. Only a driver that reports properties has one. */
  secret?(): string;
  /** Sends a message whole, or returns false. */
  send(message: unknown): boolean;
  /** Sends some of the messages from `start` to `end`, and returns how many. */
  sendMany?(messages: readonly unknown[], start: number, end: number): number;
  /** After a send, a promise if its caller had better wait before the next. */
  pace?(): Promise<void> | undefined;
  /**
   * Moves messages to a socket of the same driver, outside JavaScript. Returns the number moved, shifted left by three
   * bits, with a `Stop` in those bits.
   */
  forward?(target: SocketDriver, capture: SocketDriver | undefined, limit: number): number;
  getOption(id: number, kind: OptionKind, name: string): OptionValue;
  setOption(id: number, kind: OptionKind, name: string, value: OptionValue): void;
  bind(address: string): void;
  /**
   * Binds a new Router as the ZAP handler. If its worker ends, the Router stays bound and refuses every client. If an
   * ended worker has left such a Router, this socket takes that one over instead, which changes `fd`.
   */
  bindZap?(): void;
  connect(address: string): void;
  /** Unbinds or disconnects, which is one operation to libzmq. `action` is for the error message. */
  detach(address: string, action: 'unbind' | 'disconnect'): void;
  /** Whether it has a peer of that routing id, where libzmq will tell. */
  hasPeer?(routingId: Buffer): boolean | undefined;
  /**
   * Whether a peer, named as by `peerOf`, is there and has no room. It handles no commands. Only a Router on a libzmq
   * with the draft API can tell.
   */
  readonly isFull?: ((peer: string) => boolean) | undefined;
  /** Opens another socket in the same context. */
  openSibling(type: number): SocketDriver;
  membership(action: 'join' | 'leave', group: Buffer): void;
  monitor(): MonitorDriver;
}

export interface MonitorDriver extends Watchable {
  next(): Event | undefined;
  /** Takes the events that have arrived out of libzmq. To be called whenever `fd` signals, with or without a reader. */
  collect?(): void;
}
