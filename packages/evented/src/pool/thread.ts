import { clearTimeout, setTimeout } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { closedError, codedError, type Handover, packageFolder } from '@edgewise/core/internal';
import { unpackError } from './packed-error.js';
import type { FromWorker, Request, Setup, StreamKind, ToWorker } from './protocol.js';

function workerEntry(): URL {
  const main = pathToFileURL(
    `${packageFolder('@edgewise/evented', import.meta.url)}/dist/pool/worker/main.js`,
  );
  // A worker refuses a file as its entry if it inherits `--input-type`, and skips `--import` for `eval`.
  return new URL(`data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(main.href)};`)}`);
}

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

interface Reply {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/** One worker thread, from the outside. It takes requests from the start, and they wait until it is ready. */
export class Thread {
  /** Oldest first, which is the order that the worker takes them in. */
  readonly untaken: Connection[] = [];
  /** When `init` returned, on the clock of `performance.now()`. */
  readyAt: number | undefined;
  /** Whether its module exports `connection`. */
  serves = false;
  exited = false;
  readonly #owner: ThreadOwner;
  readonly #port: MessagePort;
  readonly #replies = new Map<number, Reply>();
  #timer: NodeJS.Timeout | undefined;
  #worker: Worker | undefined;
  #killedFor: Error | undefined;
  #lastId = 0;
  #open = 0;
  #keepsAlive = true;

  /** With a `delay` (ms), a failure to start is an exit. Without, it is thrown. */
  constructor(
    readonly index: number,
    module: Omit<Setup, 'port'>,
    owner: ThreadOwner,
    delay?: number,
  ) {
    const { port1, port2 } = new MessageChannel();
    const setup = { ...module, port: port2 };
    this.#owner = owner;
    this.#port = port1;
    if (delay === undefined) this.#spawn(setup);
    else this.#timer = setTimeout(() => this.#trySpawn(setup), delay);
    port1.on('message', (message: FromWorker) => this.#onMessage(message)).unref();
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

  request(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#post({ kind: 'request', id, request });
      this.#replies.set(id, { resolve, reject });
      this.#owner.onChange();
    });
  }

  give(connection: Connection): void {
    this.untaken.push(connection);
    this.#post({ kind: 'connection', key: connection.handover.key, stream: connection.stream });
  }

  abandon(): void {
    this.#killedFor ??= closedError('run');
    this.#post({ kind: 'abandon' });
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

  #post(message: ToWorker): void {
    this.#port.postMessage(message);
  }

  #spawn(setup: Setup): void {
    const worker = new Worker(workerEntry(), { workerData: setup, transferList: [setup.port] });
    let failure: ErrorOptions | undefined;
    worker.on('error', (cause) => {
      failure ??= { cause };
    });
    worker.once('exit', (code) => this.#exit(`exited with code ${code}`, failure));
    if (!this.#keepsAlive) worker.unref();
    this.#worker = worker;
  }

  #trySpawn(setup: Setup): void {
    try {
      this.#spawn(setup);
    } catch (cause) {
      this.#exit('could not be started', { cause });
    }
  }

  #onMessage(message: FromWorker): void {
    switch (message.kind) {
      case 'ready':
        this.readyAt = performance.now();
        this.serves = message.serves;
        break;
      case 'result':
      case 'failure': {
        const reply = this.#replies.get(message.id);
        this.#replies.delete(message.id);
        if (message.kind === 'result') reply?.resolve(message.value);
        else reply?.reject(unpackError(message.error));
        break;
      }
      case 'report':
        this.#owner.onReport(this, unpackError(message.error));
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
    for (let next = receiveMessageOnPort(this.#port); next; next = receiveMessageOnPort(this.#port)) {
      this.#onMessage(next.message);
    }
    this.#port.close();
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
