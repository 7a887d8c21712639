import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { Ready, Wait } from '@edgewise/core';
import {
  addAwaiters,
  armWait,
  checkFunction,
  checkInteger,
  checkInterest,
  checkObject,
  checkString,
  checkWait,
  closedError,
  codedError,
  enterWait,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import { TcpListener, UnixListener } from '../net/index.js';
import { Supervisor } from './supervisor.js';

export interface PoolOptions extends Wait {
  /** How many threads, up to 1,024. Defaults to `os.availableParallelism()`. */
  readonly workers?: number | undefined;
  /** Each worker's `init` gets a structured clone of this. */
  readonly data?: unknown;
  /**
   * Hears of each handler that throws, worker that dies and listener that fails, with the worker's index
   * if there is one. The default emits a process warning.
   */
  readonly onError?: ((error: unknown, worker: number | undefined) => void) | undefined;
}

const unreachable = new FinalizationRegistry<Supervisor>(
  (supervisor) => supervisor.closed || supervisor.kill(),
);

/**
 * Worker threads that serve connections, watch descriptors and take calls. Each loads one module, which
 * may export `init(data)`, to return that worker's state, and `connection(stream, state)`.
 *
 * A worker's stack is larger than the main thread's, so it can send a value that is nested too deep to be read. The
 * `run` or `start` that would have had that value rejects with `ERR_CANNOT_DESERIALIZE`. For a worker's final state,
 * that error goes to `onError`, and the state is `undefined`.
 *
 * @example
 * const pool = await Pool.start(new URL('./worker.js', import.meta.url), { workers: 4 });
 * await pool.serve(await TcpListener.bind({ port: 7000 }));
 */
export class Pool<State = unknown> implements Disposable, AsyncDisposable {
  readonly #supervisor: Supervisor;

  private constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    supervisor.pool = new WeakRef(this);
    unreachable.register(this, supervisor);
  }

  /**
   * Resolves once every worker's `init` has. If one fails, or the call is cancelled, all are stopped.
   * @param module A URL or an absolute path.
   */
  static async start<State = unknown>(module: URL | string, options: PoolOptions = {}): Promise<Pool<State>> {
    const { workers = availableParallelism(), data, onError = warn } = checkObject('options', options);
    const url = toUrl(module);
    checkInteger('workers', workers, 1, 1024);
    checkFunction('onError', onError);
    enterWait(options);
    const supervisor = new Supervisor({ url, data }, workers, onError);
    const cancel = (reason: unknown) => supervisor.kill(reason);
    const disarm = armWait(options, cancel, () => cancel(timeoutError('start', options.timeout)));
    try {
      await supervisor.started;
      return new Pool(supervisor);
    } catch (error) {
      supervisor.kill();
      await supervisor.ended;
      throw addAwaiters(error, options.signal);
    } finally {
      disarm();
    }
  }

  /** How many workers there are. */
  get size(): number {
    return this.#supervisor.threads.length;
  }

  /** Whether `terminate` or `close` has been called. */
  get closed(): boolean {
    return this.#supervisor.closed;
  }

  /**
   * Gives the listener's connections to the workers in rotation, from now until it closes or the pool ends.
   * Each stream is flushed and closed when its handler has finished. The listener stays the caller's.
   */
  async serve(listener: TcpListener | UnixListener): Promise<void> {
    const supervisor = this.#open('serve');
    if (!(listener instanceof TcpListener || listener instanceof UnixListener))
      throw typeError('listener', 'a TcpListener or UnixListener', listener);
    if (listener.closed) throw closedError('serve');
    if (!supervisor.serves)
      throw codedError('ERR_MISSING_EXPORT', 'The module exports no function "connection"');
    supervisor.dispatcher.serve(listener, (error) => supervisor.report(error, undefined));
    supervisor.onChange();
  }

  /**
   * Has one worker call its export `exportName(fd, ready, state)` for as long as the source is ready,
   * never twice at once. `fd` is an `Fd` on a duplicate, so the file stays open until the registration
   * ends: by `deregister`, when the handler throws or closes `fd`, or after the call in which it reads the
   * end of input. With `WRITABLE`, it lasts until nothing more can be written. Read with the methods of
   * `fd`, so that the pool sees the end. If the handler reads by the descriptor's number, the pool sees a terminal's
   * end-of-file key only on Linux, and only if no line is waiting before it.
   *
   * The end of input is the end of a file or a pipe, the peer's shutdown on a socket, or Ctrl-D or a hang-up on a
   * terminal. An empty packet is not the end.
   */
  async register(source: { readonly fd: number }, interest: Ready, exportName: string): Promise<void> {
    const supervisor = this.#open('register');
    try {
      await supervisor.watches.add(
        checkSource(source),
        checkInterest(interest),
        checkString('exportName', exportName),
      );
    } finally {
      supervisor.onChange();
    }
  }

  /** Ends a registration, and resolves once its handler is no longer running, to whether there was one. */
  async deregister(source: { readonly fd: number }): Promise<boolean> {
    return this.#open('deregister').watches.remove(checkSource(source));
  }

  /**
   * Calls an export in one worker, with that worker's state as `this`. The arguments and the result are
   * structured clones. It rejects with what the export threw, with `ERR_WORKER_DIED`, or with
   * `ERR_CANNOT_DESERIALIZE` if a clone cannot be read in the other thread. It cannot be cancelled.
   */
  async run<Result = unknown>(workerIndex: number, exportName: string, ...args: unknown[]): Promise<Result> {
    const thread = this.#open('run').threads[checkInteger('workerIndex', workerIndex, 0, this.size - 1)];
    const name = checkString('exportName', exportName);
    try {
      return (await thread.request({ kind: 'call', name, payload: args })) as Result;
    } catch (error) {
      throw addAwaiters(error);
    }
  }

  /**
   * Stops accepting, lets handlers and calls finish, and resolves to each worker's final state, or to
   * `undefined` for one that could not give it. After `timeout` it closes the connections that are left,
   * and still resolves. An abort stops the workers at once, and rejects.
   */
  terminate(wait: Wait = {}): Promise<(State | undefined)[]> {
    return new Promise((resolve, reject) => {
      const supervisor = this.#supervisor;
      checkWait(wait);
      const abort = (reason: unknown) => {
        supervisor.kill();
        reject(reason);
      };
      if (wait.signal?.aborted) return abort(wait.signal.reason);
      const disarm = armWait(wait, abort, () => supervisor.abandon());
      supervisor.finish();
      void supervisor.ended.then((states) => {
        disarm();
        resolve(states as State[]);
      });
    });
  }

  /** Lets calls, connections and registrations keep the process alive, which is the default. */
  ref(): this {
    return this.#setRefed(true);
  }

  /** Lets the process exit while the workers are busy. A listener has an `unref` of its own. */
  unref(): this {
    return this.#setRefed(false);
  }

  hasRef(): boolean {
    return this.#supervisor.refed;
  }

  /** Stops the workers wherever they are, which closes their connections. Calls reject with `EBADF`. */
  close(): void {
    this.#supervisor.kill();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /**
   * Lets handlers finish, as `terminate` does, but closes a connection on which a handler has waited without
   * progress for that stream's `disposeTimeout`.
   */
  async [Symbol.asyncDispose](): Promise<void> {
    const terminated = this.terminate();
    for (const thread of this.#supervisor.threads) thread.dropStalled();
    await terminated;
  }

  #setRefed(refed: boolean): this {
    this.#supervisor.refed = refed;
    this.#supervisor.onChange();
    return this;
  }

  #open(syscall: string): Supervisor {
    if (this.closed) throw closedError(syscall);
    return this.#supervisor;
  }
}

function toUrl(module: URL | string): string {
  if (module instanceof URL) return module.href;
  if (typeof module === 'string') {
    if (isAbsolute(module)) return pathToFileURL(module).href;
    if (URL.canParse(module)) return module;
  }
  throw typeError(
    'module',
    "a URL, such as new URL('./worker.js', import.meta.url), or an absolute path",
    module,
  );
}

function checkSource<S extends { readonly fd: number }>(source: S): S {
  if (typeof source?.fd !== 'number') throw typeError('source', 'an object with an "fd"', source);
  return source;
}

function warn(error: unknown, worker: number | undefined): void {
  const where = worker === undefined ? "a pool's listener" : `pool worker ${worker}`;
  process.emitWarning(`Error in ${where}`, { type: 'PoolWarning', detail: inspect(error) });
}
