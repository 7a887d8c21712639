import { constants } from 'node:os';
import type { Ready } from '@edgewise/evented';
import { DISH, PAIR, SERVER } from '../../constants.js';
import { zmqError } from '../../errors.js';
import { toFrames } from '../../message.js';
import { decodeEvent } from '../../monitor/event.js';
import type { MonitorDriver, OptionKind, OptionValue, SocketDriver } from '../driver.js';
import { checked, native } from './native.js';
import { decodeOption, encodeOption, takesEffectAtOnce } from './option-value.js';
import { pace } from './pacer.js';
import { Loader, Unloader } from './staging.js';

const NOT_YET = -constants.errno.EAGAIN;

let loader: Loader;
let unloader: Unloader;

export class AddonSocket implements SocketDriver {
  readonly fd: number;
  /** Held so that the context outlives the socket. */
  readonly #context: { readonly id: number };
  /** -1 once closed, since the number is used again. */
  #id: number;
  #endpoints = 0;
  #sentLoose = false;
  /** Over inproc a frame is let go of only when the receiver's Buffer is collected, which no pause hastens. */
  #paced = true;

  constructor(
    context: { readonly id: number },
    readonly type: number,
  ) {
    if (type >= SERVER && !native.has('draft')) {
      throw zmqError('EINVAL', 'create a socket', 'The libzmq in use was built without the draft sockets');
    }
    loader ??= new Loader(native);
    unloader ??= new Unloader(native);
    this.#context = context;
    this.#id = checked(native.open(context.id, type), 'create a socket');
    this.fd = native.descriptor(this.#id);
  }

  // ZMQ_POLLIN and ZMQ_POLLOUT have the values of READABLE and WRITABLE.
  events(): Ready {
    return Math.max(native.events(this.#id), 0);
  }

  receive(inbox: { push(message: unknown[]): void }, limit: number): number {
    const labelled = this.type === SERVER || this.type === DISH;
    const count = unloader.receive(this.#id, limit, labelled ? this.#unlabelling(inbox) : inbox);
    return count === NOT_YET ? 0 : checked(count, 'receive');
  }

  send(message: unknown): boolean {
    loader.clear();
    if (!loader.add(message)) {
      const frames = toFrames(message);
      if (frames.length === 0) return true;
      loader.clear();
      loader.add(frames);
    }
    return this.#sendStaged() > 0;
  }

  sendMany(messages: readonly unknown[], start: number, end: number): number {
    loader.clear();
    for (let i = start; i < end && loader.hasRoom && loader.add(messages[i]); i++);
    return loader.frames > 0 ? this.#sendStaged() : Number(this.send(messages[start]));
  }

  pace(): Promise<void> | undefined {
    return this.#sentLoose && this.#paced ? pace() : undefined;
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

  connect(address: string): void {
    checked(native.connect(this.#id, address), `connect ${address}`);
    this.#noteEndpoint(address);
  }

  detach(address: string, action: string): void {
    checked(native.disconnect(this.#id, address), `${action} ${address}`);
    this.#endpoints--;
  }

  hasPeer(routingId: Buffer): boolean | undefined {
    const result = native.hasPeer(this.#id, routingId);
    return result < 0 ? undefined : result > 0;
  }

  membership(action: 'join' | 'leave', group: Buffer): void {
    checked(native[action](this.#id, group), `${action} ${group}`);
  }

  monitor(): MonitorDriver {
    const pair = new AddonSocket(this.#context, PAIR);
    const result = native.observe(pair.#id, this.#id);
    if (result < 0) pair.close();
    checked(result, 'monitor');
    return {
      fd: pair.fd,
      close: () => pair.close(),
      next() {
        const inbox: Buffer[][] = [];
        return pair.receive(inbox, 1) > 0 ? decodeEvent(inbox[0], native.describe) : undefined;
      },
    };
  }

  close(): void {
    native.close(this.#id);
    this.#id = -1;
  }

  #noteEndpoint(address: string): void {
    this.#endpoints++;
    if (address.startsWith('inproc:')) this.#paced = false;
  }

  #sendStaged(): number {
    const sent = native.send(this.#id, loader.frames);
    this.#sentLoose = native.loose.length > 0;
    loader.clear();
    return sent === NOT_YET ? 0 : checked(sent, 'send');
  }

  #unlabelling(inbox: { push(message: unknown[]): void }): { push(message: Buffer[]): void } {
    return {
      push: ([label, body]) =>
        inbox.push([
          body,
          this.type === DISH
            ? { group: label }
            : { routingId: new Uint32Array(label.buffer, label.byteOffset, 1)[0] },
        ]),
    };
  }
}
