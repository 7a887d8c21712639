import { constants } from 'node:os';
import { setTimeout } from '@edgewise/core/internal';
import type { Ready } from '@edgewise/evented';
import { IN_BATCH_SIZE, LINGER, OUT_BATCH_SIZE, PAIR } from '../../libzmq/constants.js';
import { zmqError } from '../../libzmq/errors.js';
import { toFrames } from '../../libzmq/message.js';
import { PropertyReader } from '../../libzmq/metadata.js';
import { hasOptionsLabel, Label, type SocketType, socketType } from '../../libzmq/socket-types.js';
import type { MessageSink, MonitorDriver, OptionKind, OptionValue, SocketDriver } from '../driver.js';
import { ConnectionWatcher } from './connection-watcher.js';
import { collectLoansLater } from './loans.js';
import { AddonMonitor } from './monitor.js';
import { checked, native } from './native.js';
import { decodeOption, encodeOption, takesEffectAtOnce } from './option-value.js';
import { pace } from './pacer.js';
import { Loader, Unloader } from './staging.js';

const NOT_YET = -constants.errno.EAGAIN;
const NO_SUCH_PEER = -constants.errno.EHOSTUNREACH;
/** The bytes that libzmq reads or writes with one system call, in place of 8 KiB. See the row zmq-both-8k. */
const BATCH_SIZE = encodeOption('Int32', 64 * 1024);

let loader: Loader;
let unloader: Unloader;

export class AddonSocket implements SocketDriver {
  fd: number;
  lends = false;
  readonly isFull: ((peer: string) => boolean) | undefined = undefined;
  readonly #kind: SocketType;
  readonly #connections = new ConnectionWatcher();
  #properties: PropertyReader | undefined = undefined;
  /** Held so that the context outlives the socket. */
  readonly #context: { readonly id: number };
  /** The addon's number for the socket. It is -1 once closed, since another socket may get the old number. */
  #id: number;
  #endpoints = 0;
  /** Whether the last send had a frame too large for the staging area. */
  #sentSeparate = false;
  /** Over inproc a frame becomes the receiver's Buffer, so no pause would hasten its release. */
  #overInproc = false;

  constructor(
    context: { readonly id: number },
    readonly type: number,
  ) {
    this.#kind = socketType(type);
    if (this.#kind.draft && !native.has('draft')) {
      throw zmqError('EINVAL', 'create a socket', 'The libzmq in use was built without the draft sockets');
    }
    loader ??= new Loader(native);
    unloader ??= new Unloader(native);
    this.#context = context;
    this.#id = checked(native.open(context.id, type), 'create a socket');
    this.fd = native.descriptor(this.#id);
    native.setLabel(this.#id, this.#kind.label);
    // Any socket that can tell of its peers says that it has none with an empty name.
    if (this.#peerState('') === NO_SUCH_PEER) this.isFull = (peer) => this.#peerState(peer) === 0;
    // A libzmq without the draft API refuses these, and keeps its 8 KiB. Each message that a Stream receives is a
    // whole read buffer, however few bytes it has, so a Stream keeps the small ones.
    native.setOption(this.#id, OUT_BATCH_SIZE, BATCH_SIZE);
    if (this.#kind.form !== 'peerAndBody') native.setOption(this.#id, IN_BATCH_SIZE, BATCH_SIZE);
  }

  handleCommands(): void {
    native.handleCommands(this.#id);
  }

  // ZMQ_POLLIN and ZMQ_POLLOUT have the values of READABLE and WRITABLE.
  events(): Ready {
    return Math.max(native.events(this.#id), 0);
  }

  receive(sink: MessageSink, limit: number): number {
    const plain = this.#properties === undefined && !hasOptionsLabel(this.#kind);
    const count = unloader.receive(this.#id, limit, plain ? sink : this.#decoding(sink));
    return count === NOT_YET ? 0 : checked(count, 'receive');
  }

  prefetch(): number | undefined {
    const connection = native.prefetch(this.#id);
    return connection < 0 ? undefined : connection;
  }

  beginMessage(): 'nothing' | 'part' | 'all' {
    const more = native.beginMessage(this.#id);
    if (more === NOT_YET) return 'nothing';
    return checked(more, 'receive') ? 'part' : 'all';
  }

  watchConnection(connection: number): () => boolean {
    return this.#connections.watch(connection);
  }

  get properties(): readonly string[] {
    return this.#properties?.names ?? [];
  }

  set properties(names: readonly string[]) {
    const properties = names.length > 0 ? new PropertyReader(names, this.secret) : undefined;
    const asked = properties?.asked.map((name) => `${name}\0`).join('') ?? '';
    checked(native.setProperties(this.#id, asked), 'set metadata');
    this.#properties = properties;
  }

  secret(): string {
    return native.agreeOnSecret(`X-${process.getBuiltinModule('node:crypto').randomUUID()}`);
  }

  send(message: unknown): boolean {
    // One small frame is the commonest message, and has a short way: see the row zmq-send-64.
    const size = loader.stageAlone(message);
    if (size < 0) return this.#sendAnyForm(message);
    this.#sentSeparate = false;
    const result = native.sendFrame(this.#id, size);
    return result !== NOT_YET && checked(result, 'send') > 0;
  }

  sendMany(messages: readonly unknown[], start: number, end: number): number {
    loader.clear();
    for (let i = start; i < end && loader.hasRoom && loader.add(messages[i], this.lends); i++);
    return loader.frames > 0 ? this.#sendStaged() : Number(this.send(messages[start]));
  }

  pace(): Promise<void> | undefined {
    return this.#sentSeparate && !this.#overInproc ? pace() : undefined;
  }

  forward(target: AddonSocket, capture: AddonSocket | undefined, limit: number): number {
    return checked(native.forward(this.#id, target.#id, capture ? capture.#id : -1, limit), 'bridge');
  }

  getOption(id: number, kind: OptionKind, name: string): OptionValue {
    return decodeOption(kind, (value) => checked(native.getOption(this.#id, id, value), `get ${name}`));
  }

  setOption(id: number, kind: OptionKind, name: string, value: OptionValue): void {
    checked(native.setOption(this.#id, id, encodeOption(kind, value)), `set ${name}`);
    if (this.#endpoints > 0 && !takesEffectAtOnce(id)) {
      process.emitWarning(`The socket option ${name} will not take effect until the next connect or bind.`);
    }
  }

  bind(address: string): void {
    checked(native.bind(this.#id, address), `bind ${address}`);
    this.#noteEndpoint(address);
  }

  bindZap(): void {
    this.#id = checked(native.bindZap(this.#id), 'bind the ZAP address');
    this.fd = native.descriptor(this.#id);
  }

  connect(address: string): void {
    checked(native.connect(this.#id, address), `connect ${address}`);
    this.#noteEndpoint(address);
  }

  detach(address: string, action: string): void {
    checked(native.disconnect(this.#id, address), `${action} ${address}`);
    this.#endpoints--;
  }

  hasPeer(routingId: Buffer): boolean | undefined {
    if (this.isFull === undefined) return undefined;
    this.handleCommands();
    return this.#peerState(routingId.toString('latin1')) !== NO_SUCH_PEER;
  }

  openSibling(type: number): AddonSocket {
    return new AddonSocket(this.#context, type);
  }

  membership(action: 'join' | 'leave', group: Buffer): void {
    checked(native[action](this.#id, group), `${action} ${group}`);
  }

  monitor(): MonitorDriver {
    const pair = this.openSibling(PAIR);
    const result = native.observe(pair.#id, this.#id);
    if (result < 0) pair.close();
    checked(result, 'monitor');
    return new AddonMonitor(pair);
  }

  close(): void {
    const linger =
      this.#overInproc && this.#id >= 0 ? (this.getOption(LINGER, 'Int32', 'linger') as number) : 0;
    native.close(this.#id);
    this.#id = -1;
    const context = this.#context;
    // What was sent to an inproc name that nobody has bound is dropped once the linger is over. The timer gets 2 ms
    // more, since it can fire a millisecond early.
    if (linger > 0)
      setTimeout(() => native.dropUndelivered(context.id), Math.min(linger + 2, 2 ** 31 - 1)).unref();
  }

  #noteEndpoint(address: string): void {
    this.#endpoints++;
    if (address.startsWith('inproc:')) this.#overInproc = true;
  }

  #peerState(peer: string): number {
    return native.peerState(this.#id, loader.stageName(peer));
  }

  #sendAnyForm(message: unknown): boolean {
    loader.clear();
    if (!loader.add(message, this.lends)) {
      const frames = toFrames(message);
      if (frames.length === 0) return true;
      loader.clear();
      loader.add(frames, this.lends);
    }
    return this.#sendStaged() > 0;
  }

  #sendStaged(): number {
    this.#sentSeparate = native.separate.length > 0;
    if (this.#sentSeparate && this.lends) collectLoansLater();
    const sent = native.send(this.#id, loader.frames);
    loader.clear();
    return sent === NOT_YET ? 0 : checked(sent, 'send');
  }

  /** Takes off the frames that the addon adds: a label before the message, and the properties after it. */
  #decoding(sink: MessageSink): { push(frames: Buffer[]): void } {
    return {
      push: (frames) => {
        const properties = this.#properties && frames.pop();
        const message = hasOptionsLabel(this.#kind) ? [frames[1], this.#optionsOf(frames[0])] : frames;
        if (properties) this.#properties?.note(message, properties);
        sink.push(message);
      },
    };
  }

  #optionsOf(label: Buffer): object {
    if (this.#kind.label === Label.GROUP) return { group: label };
    return { routingId: new Uint32Array(label.buffer, label.byteOffset, 1)[0] };
  }
}
