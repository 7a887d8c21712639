// What the socket classes need from libzmq. Nothing here waits.
import type { Ready } from '@edgewise/evented';
import type { Event } from '../monitor/event.js';

export type OptionKind = 'Bool' | 'Int32' | 'Uint32' | 'Int64' | 'Uint64' | 'String';
export type OptionValue = boolean | number | string | Buffer | null;

/** Which of libzmq's optional features are there. */
export type Capability = Partial<Record<(typeof FEATURES)[number], boolean>>;
export const FEATURES = ['ipc', 'pgm', 'tipc', 'norm', 'curve', 'gssapi', 'draft'] as const;

export interface Driver {
  readonly version: string;
  readonly capability: Capability;
  curveKeyPair(): { publicKey: string; secretKey: string };
  /** A context lasts until it, and every socket made from it, is unreachable. */
  context(shared: boolean): ContextDriver;
}

export interface ContextDriver {
  getOption(id: number): number;
  setOption(id: number, value: number): void;
  socket(type: number): SocketDriver;
}

/** How a driver tells of what no descriptor will. */
export interface Host {
  markReady(ready: Ready): void;
  deregister(): unknown;
}

/** Something that the reactor can wait on. */
export interface Watchable {
  /** Turns readable when it is worth trying again. */
  readonly fd: number | undefined;
  attach?(host: Host): void;
  close(): void;
}

/** Why `forward` stopped. */
export const LIMIT_REACHED = 0;
export const SOURCE_EMPTY = 1;
export const TARGET_FULL = 2;
export const CAPTURE_FULL = 3;

/** A call that finds the socket not ready leaves its descriptor reset. */
export interface SocketDriver extends Watchable {
  readonly type: number;
  /** Whether it has been closed behind our back. */
  readonly lost?: boolean;
  /** Set if the descriptor cannot be relied on: the most milliseconds to leave between attempts. */
  readonly retryInterval?: number | undefined;
  /** What it is ready for. */
  events(): Ready;
  /** Takes up to `limit` messages and returns how many. They reach `inbox` now, or with `markReady`. */
  receive(inbox: { push(message: unknown[]): void }, limit: number): number;
  /** Sends a message whole, or returns false. */
  send(message: unknown): boolean;
  /** Sends some of the messages from `start` to `end`, and returns how many. */
  sendMany?(messages: readonly unknown[], start: number, end: number): number;
  /** After a send, a promise if its caller had better wait before the next. */
  pace?(): Promise<void> | undefined;
  /** Moves messages to a socket of the same driver, outside JavaScript. Returns why it stopped, plus 4 for each. */
  forward?(target: SocketDriver, capture: SocketDriver | undefined, limit: number): number;
  getOption(id: number, kind: OptionKind, name: string): OptionValue;
  setOption(id: number, kind: OptionKind, name: string, value: OptionValue): void;
  bind(address: string): void;
  connect(address: string): void;
  /** libzmq has one operation for both. */
  detach(address: string, action: 'unbind' | 'disconnect'): void;
  /** Whether it has a peer of that routing id, where libzmq will tell. */
  hasPeer?(routingId: Buffer): boolean | undefined;
  membership(action: 'join' | 'leave', group: Buffer): void;
  monitor(): MonitorDriver;
}

export interface MonitorDriver extends Watchable {
  next(): Event | undefined;
}
