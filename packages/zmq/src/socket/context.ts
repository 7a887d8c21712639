import { typeError } from '@edgewise/core/internal';
import type { ContextDriver, OptionKind, OptionValue, SocketDriver } from '../driver/driver.js';
import { driver } from '../driver/select.js';
import { applyOptions, CONTEXT_OPTIONS, defineOptions, type Options, toOptionValue } from './options.js';
import { checkPriority, checkStart } from './start-check.js';

/** The options object by which the constructor knows that it is making the shared context. */
const SHARED = {};

const THREAD_PRIORITY = 3;
const THREAD_SCHED_POLICY = 4;

interface State {
  readonly driver: ContextDriver;
  started: boolean;
  priority: number;
  policy: number | undefined;
}

let stateOf: (context: Context) => State;

/**
 * The I/O threads behind a group of sockets, and the scope of their `inproc://` addresses. Most programs need
 * only the shared `context`. One made here belongs to its thread, and ends once it and its sockets are unreachable.
 */
export class Context {
  /** If false, new sockets start with a `linger` of 0, and so never hold up the exit. Defaults to true. */
  declare blocky: boolean;
  /**
   * How many background threads move the messages of this context's connections. Set it before the first socket is
   * made. Defaults to 1.
   */
  declare ioThreads: number;
  /** Whether new sockets start with `ipv6` on. */
  declare ipv6: boolean;
  /**
   * libzmq stores this number of bytes, but does not enforce it. To limit what peers send, set a socket's
   * `maxMessageSize`.
   */
  declare maxMessageSize: number;
  /** The most sockets that may be open at once. Set it before the first socket is made. Defaults to 1,023. */
  declare maxSockets: number;
  /** Tells the highest value that `maxSockets` can have on this system. */
  declare readonly maxSocketsLimit: number;
  /**
   * The priority of the I/O threads under a real-time `threadSchedulingPolicy`. Under any other policy on Linux, a
   * value above 0 gives them the lowest nice value, which takes a privilege. Set it before the first socket is made.
   * Write-only.
   */
  declare threadPriority: number;
  /** The scheduling policy of the I/O threads, as in sched(7). libzmq aborts if the system refuses it. Write-only. */
  declare threadSchedulingPolicy: number;

  readonly #state: State;

  static {
    stateOf = (context) => {
      if (context instanceof Context) return context.#state;
      throw typeError('context', 'a Context of @edgewise/zmq', context);
    };
  }

  constructor(options: Options<Context> = {}) {
    this.#state = {
      driver: driver.context(options === SHARED),
      started: false,
      priority: 0,
      policy: undefined,
    };
    applyOptions(this, options);
  }

  protected getBoolOption(id: number): boolean {
    return get(this, id, 'Bool') as boolean;
  }

  protected setBoolOption(id: number, value: boolean): void {
    set(this, id, 'Bool', 'value', value);
  }

  protected getInt32Option(id: number): number {
    return get(this, id, 'Int32') as number;
  }

  protected setInt32Option(id: number, value: number): void {
    set(this, id, 'Int32', 'value', value);
  }
}

function get(context: Context, id: number, kind: OptionKind): OptionValue {
  const value = stateOf(context).driver.getOption(id);
  return kind === 'Bool' ? value !== 0 : value;
}

function set(context: Context, id: number, kind: OptionKind, name: string, value: unknown): void {
  stateOf(context).driver.setOption(id, Number(toOptionValue(name, kind, value)));
  if (id === THREAD_PRIORITY) stateOf(context).priority = Math.trunc(value as number);
  if (id === THREAD_SCHED_POLICY) stateOf(context).policy = value as number;
}

/** @internal */
export function openSocket(context: Context, type: number): SocketDriver {
  const state = stateOf(context);
  if (!state.started) {
    checkStart(context.ioThreads, context.maxSockets, state.policy);
    checkPriority(state.priority, state.policy);
  }
  const socket = state.driver.socket(type);
  state.started = true;
  return socket;
}

defineOptions(Context.prototype, CONTEXT_OPTIONS, { get, set });

/** The context of every socket that names no other. All threads share it, so `inproc://` reaches a worker. */
export const context: Context = new Context(SHARED);
