import { codedError } from '@edgewise/core/internal';
import { context } from '../api.js';

/** The settings of the one context that all of these sockets share. Set them before the first socket is made. */
export class Context {
  static setMaxThreads(count: number): void {
    context.ioThreads = count;
  }

  static getMaxThreads(): number {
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
