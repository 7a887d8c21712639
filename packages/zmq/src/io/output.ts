import { isMainThread } from 'node:worker_threads';
import type { WouldBlock } from '@edgewise/core';
import { now, queueMicrotask, Ready } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { LAST_ENDPOINT, ZAP_ADDRESS } from '../libzmq/constants.js';
import { type PlainFrame, peerOf } from '../libzmq/message.js';
import { type Converter, converterOf } from '../libzmq/message-forms.js';
import { vouchFor } from '../libzmq/metadata.js';
import { hasOptionsLabel, type SocketType } from '../libzmq/socket-types.js';
import { warnOnce } from '../libzmq/warnings.js';
import type { Alternation } from './alternation.js';
import type { Commands } from './commands.js';
import type { Departures } from './departures.js';
import type { Input, SocketParts } from './input.js';

const { READABLE, WRITABLE } = Ready;

/** The most messages that one native call sends. */
const BATCH = 64;
/** A Stream's client that has had no room for this long has stalled. */
const STALL_MS = 200;

// This is for a wrapped socket, of which libzmq tells only the latest address. Only a UDP address has no scheme there.
function endsOnUdp(driver: SocketDriver): boolean {
  const address = driver.getOption(LAST_ENDPOINT, 'String', 'lastEndpoint') as string | null;
  return !!address && !address.includes('://');
}

/** Hands a socket's messages to libzmq, whole or not at all. */
export class Output {
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #commands: Commands;
  readonly #alternation: Alternation | undefined;
  readonly #input: Input;
  readonly #departures: Departures | undefined;
  #convert: Converter | undefined;
  #overUdp = false;
  #copies = true;
  /** A worker's memory is freed when the worker ends, which may be before libzmq has sent from it. */
  #mayLend = isMainThread;

  constructor(
    { type, driver, commands, alternation, owned }: SocketParts,
    input: Input,
    departures?: Departures,
  ) {
    this.#type = type;
    this.#driver = driver;
    this.#commands = commands;
    this.#alternation = alternation;
    this.#input = input;
    this.#departures = departures;
    this.#convert = converterOf(type, () => (this.#overUdp ||= !owned && endsOnUdp(driver)));
  }

  /** Whether it sends messages as they are, so that they need not enter JavaScript. */
  get takesAnyForm(): boolean {
    return this.#convert === undefined;
  }

  /** The socket's `copy` option. */
  get copies(): boolean {
    return this.#copies;
  }

  set copies(copies: boolean) {
    this.#copies = copies;
    this.#driver.lends = !copies && this.#mayLend;
  }

  push(message: unknown): undefined | WouldBlock {
    const frames = this.#convert === undefined ? message : this.#convert(message);
    if (this.#send(frames)) return undefined;
    const hangsUp = this.#type.form === 'peerAndBody' && (frames as PlainFrame[])[1].length === 0;
    return hangsUp ? this.#hangUpLater(frames as PlainFrame[]) : this.#refused(message);
  }

  pushMany(messages: readonly unknown[], start: number): number | WouldBlock {
    const driver = this.#driver;
    if (
      driver.sendMany === undefined ||
      this.#convert !== undefined ||
      this.#alternation !== undefined ||
      this.#input.manual?.awaitingAnswer
    )
      return this.push(messages[start]) ?? 1;
    this.#commands.beforeSend();
    const end = Math.min(messages.length, start + Math.min(BATCH, this.#commands.sendsAllowed));
    const count = driver.sendMany(messages, start, end);
    if (count === 0) return this.#refused(messages[start]);
    this.#sent(count);
    return count;
  }

  /**
   * Whether a send that waits for this peer is worth trying again. Where libzmq can be asked, that costs far less
   * than a send that fails.
   */
  mayHaveRoom(peer: string): boolean {
    if (this.#driver.isFull === undefined) return true;
    this.#commands.beforeAskingForRoom();
    if (!this.#driver.isFull(peer)) return true;
    // A peer that has gone can look full only while libzmq has unread messages. While the inbox has room, the checkups
    // read those anyway, so `Departures` is needed only once the inbox is full.
    if (this.#input.hasRoom) this.#commands.park(WRITABLE);
    else this.#refusedBy(peer);
    return false;
  }

  /** After a send, a promise if its caller had better wait. No peer may slow down a socket that drops. */
  pace(): Promise<void> | undefined {
    return this.#type.drops ? undefined : this.#driver.pace?.();
  }

  /** Whether a message can be sent now. */
  isReady(): boolean {
    const input = this.#input;
    if (this.#owesRequest()) return false;
    this.#commands.called();
    if (!this.#type.peeks) return (input.askLibzmq() & WRITABLE) !== 0;
    // Only ZMQ_EVENTS knows, and reading it starts on the next message, which must then be taken at once. So must
    // the one that the addon may hold before it. If there is no place for them, the answer is a guess.
    if (input.inbox.length > input.batchLimit || this.#driver.arriving !== undefined) return true;
    const ready = this.#driver.events();
    if (ready & READABLE) input.fetch(2);
    return (ready & WRITABLE) !== 0;
  }

  /** Hears of an address that it has bound or connected to. */
  noteAddress(address: string, action: 'bind' | 'connect'): void {
    if (address.startsWith('udp:')) this.#overUdp = true;
    // A lent frame must not be written to. Over inproc the receiver gets that very memory, and a WebSocket client
    // masks each frame in place.
    if (address.startsWith('inproc:') || (action === 'connect' && /^wss?:/.test(address)))
      this.#driver.lends = this.#mayLend = false;
    if (address !== ZAP_ADDRESS || action !== 'bind' || hasOptionsLabel(this.#type)) return;
    const secret = this.#driver.secret?.();
    if (secret !== undefined) this.#convert = (reply) => vouchFor(reply, secret);
  }

  #send(frames: unknown): boolean {
    const { manual } = this.#input;
    if (manual?.awaitingAnswer) return manual.protect(() => this.#sendNow(frames)) ?? false;
    return this.#sendNow(frames);
  }

  #sendNow(frames: unknown): boolean {
    if (!this.#prepare() || !this.#driver.send(frames)) return false;
    this.#sent(1);
    return true;
  }

  /** Returns false if the send must not be tried now. */
  #prepare(): boolean {
    if (this.#alternation === undefined) {
      this.#commands.beforeSend();
      return true;
    }
    // A send that fails can change the state of a Request. A relaxed one gives up its last request, and one whose
    // peer goes midway loses its envelope. So it is tried only when libzmq says that it has room.
    return (this.#commands.handle() & WRITABLE) !== 0 && !this.#owesRequest();
  }

  /** Whether it is a Reply that has read a request ahead. libzmq would let it answer before the program has that. */
  #owesRequest(): boolean {
    return this.#type.firstAction === 'receive' && this.#input.holdsMessages;
  }

  #sent(count: number): void {
    if (this.#alternation !== undefined) this.#alternation.next = 'receive';
    this.#commands.sent(count);
  }

  #refused(message: unknown): WouldBlock {
    if (this.#departures === undefined) return this.#commands.blocked(WRITABLE);
    return this.#refusedBy(peerOf(this.#type, message));
  }

  #refusedBy(peer: string): WouldBlock {
    this.#departures?.noteRefusal(peer);
    return this.#commands.blocked(WRITABLE);
  }

  // libzmq takes a Stream's hang-up only when that client's queue has room. It carries no data, and takes effect
  // only after the queue has drained in any case, so its caller need not wait for a client that may never read.
  #hangUpLater([peer]: PlainFrame[]): undefined {
    const frames = [Buffer.from(peer), ''];
    const since = now();
    const attempt = () => {
      if (this.#send(frames)) return undefined;
      if (now() - since > STALL_MS) warnOnce('EDGEWISE_ZMQ_STREAM_HANG_UP');
      return this.#refused(frames);
    };
    const sender = this.#commands.evented.sender(attempt, { destination: () => peerOf(this.#type, frames) });
    // It fails only if the client or the socket has gone first.
    queueMicrotask(() => sender.send(frames).catch(() => {}));
  }
}
