import { codedError } from '@edgewise/core/internal';
import { context } from '../api.js';

let environmentApplied = false;

/** @internal zeromq 5 took its number of I/O threads from ZMQ_IO_THREADS, when it first needed its context. */
export function applyEnvironment(): void {
  if (environmentApplied) return;
  environmentApplied = true;
  const count = Number.parseInt(process.env.ZMQ_IO_THREADS ?? '', 10);
  if (count > 0) context.ioThreads = count;
}

/** The settings of the one context that all of these sockets share. Set them before the first socket is made. */
export class Context {
  static setMaxThreads(count: number): void {
    applyEnvironment();
    context.ioThreads = count;
  }

  static getMaxThreads(): number {
    applyEnvironment();
    return context.ioThreads;
  }

  static setMaxSockets(count: number): void {
    context.maxSockets = count;
  }

  static getMaxSockets(): number {
    return context.maxSockets;
  }

  /** Always throws. */
  constructor() {
    throw codedError('ENOTSUP', 'Context cannot be instantiated in v5-compat: use its static methods');
  }
}
