import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import {
  clearTimeout,
  closedError,
  codedError,
  type Handover,
  now,
  setTimeout,
} from '@edgewise/core/internal';
import { ThreadLink } from './link.js';
import { unpackError } from './packed-error.js';
import type { FromWorker, PoolRequest, Program, StreamKind, ToWorker } from './protocol.js';
import { spawnWorker } from './spawn-worker.js';

/** A connection that no worker is known to have taken yet. */
export interface Connection {
  readonly handover: Handover;
  readonly stream: StreamKind;
}

/** What a thread tells its pool. */
export interface ThreadOwner {
  /** It has become ready, or its load has changed. */
  onChange(): void;
  onReport(thread: Thread, error: unknown): void;
  onUnwatched(watch: number): void;
  onExit(thread: Thread, error: Error): void;
}

interface PendingReply {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/** The pool's side of one worker thread. Requests can be made at once, and wait in the port until it is ready. */
export class Thread {
  /** The connections that it has been sent and has not confirmed, oldest first, which is how it takes them. */
  readonly untaken: Connection[] = [];
  /** When `init` returned, on the clock of `now()`. */
  readyAt: number | undefined;
  /** Whether its module exports `connection`. */
  serves = false;
  exited = false;
  readonly #owner: ThreadOwner;
  readonly #link: ThreadLink<FromWorker, ToWorker>;
  readonly #replies = new Map<number, PendingReply>();
  #timer: NodeJS.Timeout | undefined;
  #worker: Worker | undefined;
  #killedFor: Error | undefined;
  #lastId = 0;
  #open = 0;
  #keepsAlive = true;

  /** @param delay The ms after which to start. If it is given, a failure to start is reported as an exit, not thrown. */
  constructor(
    readonly index: number,
    program: Program,
    owner: ThreadOwner,
    delay?: number,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.#owner = owner;
    this.#link = new ThreadLink(port1);
    if (delay === undefined) this.#spawn(program, port2);
    else this.#timer = setTimeout(() => this.#trySpawn(program, port2), delay);
    this.#link.listen((message, unreadable) => this.#onMessage(message, unreadable));
    port1.unref();
  }

  get spawned(): boolean {
    return this.#worker !== undefined;
  }

  get ready(): boolean {
    return this.readyAt !== undefined && !this.exited;
  }

  get busy(): boolean {
    return this.#replies.size + this.untaken.length + this.#open > 0;
  }

  request(request: PoolRequest): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#link.send({ ...request, id });
      this.#replies.set(id, { resolve, reject });
      this.#owner.onChange();
    });
  }

  give(connection: Connection): void {
    this.untaken.push(connection);
    this.#link.send({ kind: 'connection', key: connection.handover.key, stream: connection.stream });
  }

  abandon(): void {
    this.#killedFor ??= closedError('run');
    this.#link.send({ kind: 'abandon' });
  }

  dropStalled(): void {
    this.#link.send({ kind: 'dropStalled' });
  }

  keepAlive(alive: boolean): void {
    if (alive === this.#keepsAlive) return;
    this.#keepsAlive = alive;
    (this.#worker ?? this.#timer)?.[alive ? 'ref' : 'unref']();
  }

  /** Stops it wherever it is. What is pending rejects with `EBADF`. */
  kill(): void {
    if (this.exited) return;
    this.#killedFor ??= closedError('run');
    clearTimeout(this.#timer);
    if (this.#worker) void this.#worker.terminate();
    else this.#exit('never started');
  }

  #spawn(program: Program, port: MessagePort): void {
    const worker = spawnWorker(program, port);
    let failure: ErrorOptions | undefined;
    worker.on('error', (cause) => {
      failure ??= { cause };
    });
    worker.once('exit', (code) => this.#exit(`exited with code ${code}`, failure));
    if (!this.#keepsAlive) worker.unref();
    this.#worker = worker;
  }

  #trySpawn(program: Program, port: MessagePort): void {
    try {
      this.#spawn(program, port);
    } catch (cause) {
      this.#exit('could not be started', { cause });
    }
  }

  #onMessage(message: FromWorker, unreadable: Error | undefined): void {
    switch (message.kind) {
      case 'ready':
        this.readyAt = now();
        this.serves = message.serves;
        break;
      case 'result':
      case 'failure': {
        const reply = this.#replies.get(message.id);
        this.#replies.delete(message.id);
        if (unreadable) reply?.reject(unreadable);
        else if (message.kind === 'result') reply?.resolve(message.payload);
        else reply?.reject(unpackError(message.payload));
        break;
      }
      case 'report':
        this.#owner.onReport(this, unreadable ?? unpackError(message.payload));
        break;
      case 'load':
        for (const { handover } of this.untaken.splice(0, message.taken)) handover.close();
        this.#open = message.open;
        break;
      case 'unwatched':
        this.#owner.onUnwatched(message.watch);
        break;
    }
    this.#owner.onChange();
  }

  #exit(how: string, failure?: ErrorOptions): void {
    this.exited = true;
    // Its last messages can still be in the port.
    this.#link.close();
    // Not `instanceof Error`, which Node's own errors fail in a test runner's realm.
    const reason = (failure?.cause as Partial<Error> | undefined)?.message;
    const detail = typeof reason === 'string' ? `: ${reason}` : '';
    const error =
      this.#killedFor ?? codedError('ERR_WORKER_DIED', `Pool worker ${this.index} ${how}${detail}`, failure);
    for (const reply of this.#replies.values()) reply.reject(error);
    this.#replies.clear();
    this.#open = 0;
    this.#owner.onExit(this, error);
  }
}
