import { isMainThread, markAsUntransferable } from 'node:worker_threads';
import { loadAddon, packageFolder } from '@edgewise/core/internal';
import { libzmqError } from '../../libzmq/errors.js';
import { loadLibzmq } from './library.js';

/** The addon. Contexts and sockets are numbers, and a negative result is an errno. */
export interface Native {
  /** The staging area, which native/transfer.cc describes. */
  readonly staged: Uint8Array;
  readonly descriptors: Int32Array;
  readonly separate: (Uint8Array | undefined)[];

  setMainThread(isMain: boolean): number;
  usesGlibc(): number;
  /** Returns why it failed, or ''. What follows needs it to have succeeded. */
  load(path: string): string;
  version(): string;
  has(feature: string): number;
  describe(errno: number): string;
  curveKeyPair(keys: Uint8Array): number;

  openContext(shared: boolean): number;
  closeContext(context: number): number;
  getContextOption(context: number, option: number): number;
  setContextOption(context: number, option: number, value: number): number;

  open(context: number, type: number): number;
  close(socket: number): number;
  descriptor(socket: number): number;
  /** Drops what closed sockets had sent to inproc names that nobody has bound, where the linger is over. */
  dropUndelivered(context: number): number;
  setLabel(socket: number, label: number): number;
  /** Each name ends with a zero byte. */
  setProperties(socket: number, names: string): number;
  handleCommands(socket: number): number;
  events(socket: number): number;
  /** Returns the descriptor that the next message came by, or 2³¹ − 1 for none. */
  prefetch(socket: number): number;
  /** Takes the first frame of the next message, and returns 1 if more follow. */
  beginMessage(socket: number): number;
  /** A number that tells a connection from a later one with the same descriptor, or -1 if it has ended. */
  identifyConnection(fd: number): number;
  /** Changes when a socket on any thread closes or detaches after it has used inproc. */
  inprocDepartures(): number;
  agreeOnSecret(offer: string): string;
  /** For the routing id at the start of `staged`: 0 if that peer is full, and more if it has room. */
  peerState(socket: number, length: number): number;
  observe(pair: number, target: number): number;
  getOption(socket: number, option: number, value: Uint8Array): number;
  setOption(socket: number, option: number, value: Uint8Array): number;
  bind(socket: number, address: string): number;
  /** Returns the number of the socket that is bound. See native/zap-guard.h. */
  bindZap(socket: number): number;
  connect(socket: number, address: string): number;
  disconnect(socket: number, address: string): number;
  join(socket: number, group: Uint8Array): number;
  leave(socket: number, group: Uint8Array): number;

  receive(socket: number, limit: number, slab: Uint8Array, offset: number, length: number): number;
  send(socket: number, frames: number): number;
  /** Sends the first `size` bytes of `staged` as a message of one frame. */
  sendFrame(socket: number, size: number): number;
  /** Releases the Buffers that libzmq is done with, and returns how many it still has. */
  collectLoans(): number;
  /** The large frames that any thread has sent and libzmq still holds. */
  kibInFlight(): number;
  forward(source: number, target: number, capture: number, limit: number): number;
}

export let native: Native;

export function loadNative(): void {
  native = loadAddon(packageFolder('@edgewise/zmq', import.meta.url)) as Native;
  for (const { buffer } of [native.staged, native.descriptors]) markAsUntransferable(buffer);
  native.setMainThread(isMainThread);
  loadLibzmq(native.load, native.usesGlibc() ? 'glibc' : 'musl');
}

/** Passes on the result of a native call, or throws the error that a negative one stands for. */
export function checked(result: number, action: string): number {
  if (result < 0) throw libzmqError(-result, action, native.describe(-result));
  return result;
}
