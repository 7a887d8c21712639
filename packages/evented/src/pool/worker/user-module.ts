import { codedError } from '@edgewise/core/internal';
import type { ThreadLink } from '../link.js';
import { packError } from '../packed-error.js';
import type { FromWorker, ToWorker } from '../protocol.js';
import { importModule } from './import-module.js';

type PoolLink = ThreadLink<ToWorker, FromWorker>;
type Export = (this: unknown, ...args: unknown[]) => unknown;

/** The user's module in one worker: its exports, its state, and its calls that are still running. */
export class UserModule {
  state: unknown;
  readonly #exports: Record<string, unknown>;
  readonly #link: PoolLink;
  readonly #work = new Set<Promise<void>>();

  private constructor(module: Record<string, unknown>, link: PoolLink) {
    this.#exports = module;
    this.#link = link;
  }

  static async load(url: string, data: unknown, link: PoolLink): Promise<UserModule> {
    const user = new UserModule(await importModule(url), link);
    if (user.exports('init')) user.state = await user.exported('init')(data);
    return user;
  }

  exports(name: string): boolean {
    return this.#find(name) !== undefined;
  }

  exported(name: string): Export {
    const found = this.#find(name);
    if (found) return found;
    throw codedError('ERR_MISSING_EXPORT', `The module exports no function "${name}"`);
  }

  tell(message: FromWorker): void {
    this.#link.send(message);
  }

  report(error: unknown): void {
    this.tell({ kind: 'report', payload: packError(error) });
  }

  /** Makes `idle` wait for some work, which must not reject. */
  async track(work: Promise<void>): Promise<void> {
    this.#work.add(work);
    await work;
    this.#work.delete(work);
  }

  async idle(): Promise<void> {
    await Promise.all(this.#work);
  }

  // Node cannot always tell the names that a CommonJS module exports, and then gives only `default`.
  #find(name: string): Export | undefined {
    for (const exports of [this.#exports, Object(this.#exports.default)]) {
      if (Object.hasOwn(exports, name) && typeof exports[name] === 'function') return exports[name];
    }
    return undefined;
  }
}
