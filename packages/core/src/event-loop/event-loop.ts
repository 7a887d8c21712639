import { checkBoolean, checkInteger, checkObject } from '../errors/arguments.js';
import { closedError, codedError, systemError } from '../errors/errors.js';
import { READABLE, type Ready } from '../operation/ready.js';
import { armWait, enterWait, timeoutError, type Wait } from '../operation/wait.js';
import { checkTerms, type RegisterOptions } from '../poll/poll.js';
import { Registry } from '../poll/registry.js';
import { EDGE, type Entry, LEVEL } from '../pollable/entry.js';
import { EventBatch } from '../pollable/event-batch.js';
import type { Source } from '../source/source.js';
import type { EventLoopHandle } from './event-loop-sender.js';
import { Handlers } from './handlers.js';
import { LoopTimers } from './loop-timers.js';
import { Mailbox } from './mailbox.js';

export interface EventLoopConfig {
  /** The most events in one iteration. The rest wait for the next. Defaults to 1,024. */
  readonly eventCapacity?: number | undefined;
  /** The most messages that may be queued. Defaults to 4,096. */
  readonly messageCapacity?: number | undefined;
  /** The most messages that one iteration handles. Defaults to 256. */
  readonly messagesPerTick?: number | undefined;
}

export interface RunOptions extends Wait {
  /** Keeps running while nothing is registered, until `stop()`. */
  readonly keepAlive?: boolean | undefined;
}

interface Registered {
  readonly source: Source;
  entry: Entry<number>;
  readonly handler: (ready: Ready) => void;
}

interface LoopRun {
  readonly until: 'stopped' | 'empty' | 'iterated';
  readonly resolve: (calls: number) => void;
  readonly reject: (reason: unknown) => void;
  disarm?: () => void;
  /** Set once this iteration is to be the last. */
  ending?: { readonly error?: unknown };
}

// The tokens of the loop's own sources. The ids of the user's handlers and timers begin after them.
const TIMERS = 0;
const MESSAGES = 1;
const STOP = 2;

const unreachable = new FinalizationRegistry<Registry<number>>((registry) => registry.close());
/** Keeps each loop from being collected while it runs. */
const running = new Set<object>();
let current: EventLoop | undefined;

/**
 * Calls handlers for sources, timers and messages from other threads. It runs within Node's own loop, so
 * promises, timers and I/O carry on between its iterations.
 *
 * Each handler runs in the `AsyncLocalStorage` context that it was registered in. If one throws, or a
 * message cannot be deserialized, the iteration is completed, and then the run rejects.
 */
export class EventLoop<Message = unknown> implements Disposable, AsyncDisposable {
  readonly #registry: Registry<number>;
  readonly #batch: EventBatch<number>;
  readonly #sources = new Map<number, Registered>();
  readonly #timers = new LoopTimers();
  readonly #handlers = new Handlers();
  readonly #messageCapacity: number;
  readonly #messagesPerTick: number;
  #mailbox: Mailbox<Message> | undefined;
  #tick: (() => void) | undefined;
  #run: LoopRun | undefined;
  #iterating = false;
  #lastId = STOP;
  #refed = true;
  #closed = false;

  constructor(config: EventLoopConfig = {}) {
    const {
      eventCapacity = 1024,
      messageCapacity = 4096,
      messagesPerTick = 256,
    } = checkObject('config', config);
    this.#batch = new EventBatch(checkInteger('eventCapacity', eventCapacity, 1, 1 << 20));
    this.#messageCapacity = checkInteger('messageCapacity', messageCapacity, 1);
    this.#messagesPerTick = checkInteger('messagesPerTick', messagesPerTick, 1);
    this.#registry = EventLoop.#createRegistry(new WeakRef(this));
    unreachable.register(this, this.#registry, this);
    this.#watch(this.#timers.source, TIMERS, LEVEL);
  }

  /** This thread's own loop, made on first use, and again if that one has been closed. */
  static current<Message = unknown>(): EventLoop<Message> {
    if (current === undefined || current.closed) current = new EventLoop();
    return current as EventLoop<Message>;
  }

  // The addon holds the registry. If the registry referred strongly to the loop, the loop could never be collected.
  static #createRegistry<Message>(reference: WeakRef<EventLoop<Message>>): Registry<number> {
    return new Registry<number>({
      reportsDraining: false,
      onEvents() {
        const loop = reference.deref();
        if (loop) loop.#iterate();
      },
      onClosed: (entry) => void reference.deref()?.deregister(entry.token),
    });
  }

  /** Post this to another thread, for `EventLoopSender.from`. */
  get handle(): EventLoopHandle<Message> {
    return this.#openMailbox().handle;
  }

  get isRunning(): boolean {
    return this.#run !== undefined;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /**
   * Calls `handler` for each event of a source, until it is deregistered or closed. Returns an id that no
   * other handler or timer of this loop ever has. Throws `EEXIST` if the source is registered.
   */
  register<S extends Source>(
    source: S,
    interest: Ready,
    handler: (ready: Ready, source: S, id: number) => void,
    options: RegisterOptions = {},
  ): number {
    const id = this.#newId('register');
    const call = this.#handlers.bind('handler', handler);
    const entry = this.#registry.add(source, checkTerms(id, interest, options));
    this.#sources.set(id, { source, entry, handler: (ready) => call(ready, source, id) });
    return id;
  }

  /** Replaces a registration's terms, and reports its source if it is ready. Throws `ENOENT` if unknown. */
  reregister(id: number, interest: Ready, options: RegisterOptions = {}): void {
    this.#checkOpen('reregister');
    const registered = this.#sources.get(checkId(id));
    if (!registered) throw systemError('ENOENT', 'reregister', undefined, `no source has the id ${id}`);
    const terms = checkTerms(id, interest, options);
    registered.entry = this.#registry.replace(
      this.#registry.findIntact(registered.source, 'reregister'),
      terms,
    );
  }

  /** Ends a registration, even if its event is due in this iteration. Returns whether there was one. */
  deregister(id: number): boolean {
    const registered = this.#sources.get(checkId(id));
    if (registered) this.#registry.remove(registered.entry);
    this.#registry.schedule();
    return this.#sources.delete(id);
  }

  /** Calls `handler` with `value` once, no sooner than in `delay` ms. Returns an id. */
  setTimeout(handler: (value: undefined, id: number) => void, delay: number): number;
  setTimeout<T>(handler: (value: T, id: number) => void, delay: number, value: T): number;
  setTimeout<T>(handler: (value: T, id: number) => void, delay: number, value?: T): number {
    return this.#setTimer('setTimeout', handler, delay, value as T);
  }

  /** Calls `handler` with `value` every `delay` ms. Calls that were missed are not made up. Returns an id. */
  setInterval(handler: (value: undefined, id: number) => void, delay: number): number;
  setInterval<T>(handler: (value: T, id: number) => void, delay: number, value: T): number;
  setInterval<T>(handler: (value: T, id: number) => void, delay: number, value?: T): number {
    return this.#setTimer('setInterval', handler, delay, value as T);
  }

  /** Cancels a timer, even if it is due in this iteration. Returns whether it was pending. */
  clearTimeout(id: number): boolean {
    this.#registry.schedule();
    return this.#timers.remove(checkId(id));
  }

  /** The same as `clearTimeout`. */
  clearInterval(id: number): boolean {
    return this.clearTimeout(id);
  }

  /** Sets the handler of messages, which counts as registered, or removes it. Without one, they stay queued. */
  onMessage(handler: ((message: Message) => void) | undefined): void {
    const mailbox = this.#openMailbox();
    const call = handler === undefined ? undefined : this.#handlers.bind('handler', handler);
    if (call && !mailbox.handler) this.#watch(mailbox.messages, MESSAGES, LEVEL);
    if (!call && mailbox.handler) this.#registry.remove(this.#registry.find(mailbox.messages, 'deregister'));
    mailbox.handler = call;
    this.#registry.schedule();
  }

  /** Sets the hook that runs at the end of each iteration, or removes it. It does not count as registered. */
  onTick(hook: (() => void) | undefined): void {
    this.#checkOpen('onTick');
    this.#tick = hook === undefined ? undefined : this.#handlers.bind('hook', hook);
  }

  /**
   * Runs until nothing is registered, or until `stop()`. Rejects with `ERR_LOOP_RUNNING` if it is running.
   * Cancelling loses no event: the next run goes on from there.
   */
  async run(options: RunOptions = {}): Promise<void> {
    const { keepAlive = false } = checkObject('options', options);
    await this.#start(checkBoolean('keepAlive', keepAlive) ? 'stopped' : 'empty', options);
  }

  /**
   * Waits for events and runs one iteration. Resolves to the count of handlers called, which is 0 if the
   * timeout (ms) came first. Cancelling loses no event.
   */
  runOnce(timeout?: number | Wait): Promise<number> {
    return this.#start('iterated', typeof timeout === 'number' ? { timeout } : timeout);
  }

  /** Ends the run, if there is one, after the current iteration. Other threads use an `EventLoopSender`. */
  stop(): void {
    if (this.#run) this.#run.ending ??= {};
    this.#registry.schedule();
  }

  /** Lets a run keep the process alive, which is the default. */
  ref(): this {
    return this.#setRefed(true);
  }

  /** Lets the process exit during a run. */
  unref(): this {
    return this.#setRefed(false);
  }

  hasRef(): boolean {
    return this.#refed;
  }

  /** Drops every handler, timer and message, and leaves the sources open. A run ends normally. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#tick = undefined;
    this.#sources.clear();
    // The registry must not be closed again on collection, when its descriptor's number may be another file's.
    unreachable.unregister(this);
    this.#registry.close();
    this.#timers.close();
    this.#mailbox?.close();
    if (this.#run && !this.#iterating) this.#finish(this.#run).resolve(0);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #start(until: LoopRun['until'], wait: Wait | undefined): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#checkOpen('run');
      enterWait(wait);
      if (this.#run) throw codedError('ERR_LOOP_RUNNING', 'The event loop is already running');
      const run: LoopRun = { until, resolve, reject };
      this.#run = run;
      running.add(this);
      this.#update();
      this.#registry.schedule();
      if (wait === undefined) return;
      const cancel = (error: unknown) => {
        if (this.#iterating) run.ending = { error };
        else this.#finish(run).reject(error);
      };
      const expire = () => (until === 'iterated' ? this.stop() : cancel(timeoutError('run', wait.timeout)));
      run.disarm = armWait(wait, cancel, expire);
      if (wait.timeout === 0 && until === 'iterated') this.stop();
    });
  }

  #iterate(): void {
    const run = this.#run as LoopRun;
    try {
      const count = this.#dispatch(run);
      const calls = this.#handlers.takeCount();
      const iterated = count > 0 || run.ending !== undefined;
      if (iterated) this.#tick?.();
      this.#handlers.takeCount();
      this.#handlers.rethrow();
      if (run.ending && 'error' in run.ending) throw run.ending.error;
      const empty = this.#sources.size + this.#timers.size === 0 && !this.#mailbox?.handler;
      const done = run.until === 'iterated' ? calls > 0 : run.until === 'empty' && empty;
      if (done || run.ending || this.#closed) this.#finish(run).resolve(calls);
    } catch (error) {
      this.#finish(run).reject(error);
    } finally {
      this.#iterating = false;
      this.#batch.clear();
    }
  }

  #dispatch(run: LoopRun): number {
    const batch = this.#batch;
    this.#iterating = true;
    // This is the last iteration, and a timer may be due although Node has not yet run its own timers.
    if (run.ending) this.#registry.tickClocks();
    const count = this.#registry.collect(batch, 0);
    for (let i = 0; i < count; i++) {
      const entry = batch.entries[i];
      if (!entry?.live) continue;
      if (entry.token === TIMERS) this.#timers.fireDue();
      else if (entry.token === MESSAGES) this.#mailbox?.deliver(this.#messagesPerTick);
      else if (entry.token === STOP) {
        run.ending ??= {};
        this.#mailbox?.deliver(this.#messageCapacity);
      } else this.#sources.get(entry.token)?.handler(batch.ready[i]);
    }
    return count;
  }

  #finish(run: LoopRun): LoopRun {
    run.disarm?.();
    this.#run = undefined;
    running.delete(this);
    this.#update();
    return run;
  }

  #update(): void {
    if (this.#closed) return;
    this.#registry.listening = this.isRunning;
    this.#registry.keepAlive(this.isRunning && this.#refed);
  }

  #setRefed(refed: boolean): this {
    this.#refed = refed;
    this.#update();
    return this;
  }

  #setTimer<T>(kind: string, handler: (value: T, id: number) => void, delay: number, value: T): number {
    const id = this.#newId(kind);
    const call = this.#handlers.bind('handler', handler);
    this.#timers.add(id, delay, kind === 'setInterval', () => call(value, id));
    return id;
  }

  // The mailbox is made on first use, because it takes descriptors.
  #openMailbox(): Mailbox<Message> {
    this.#checkOpen('channel');
    if (this.#mailbox) return this.#mailbox;
    this.#mailbox = new Mailbox(this.#messageCapacity, (error) => this.#handlers.hold(error));
    this.#watch(this.#mailbox.stop, STOP, EDGE);
    return this.#mailbox;
  }

  #watch(source: Source, token: number, mode: number): void {
    this.#registry.add(source, { token, interest: READABLE, mode });
  }

  #newId(syscall: string): number {
    this.#checkOpen(syscall);
    return ++this.#lastId;
  }

  #checkOpen(syscall: string): void {
    if (this.#closed) throw closedError(syscall);
  }
}

function checkId(id: number): number {
  return checkInteger('id', id, 0, Number.MAX_SAFE_INTEGER);
}
