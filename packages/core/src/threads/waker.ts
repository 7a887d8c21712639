import { typeError } from '../errors/arguments.js';
import { READABLE } from '../operation/ready.js';
import { native } from '../platform/native.js';
import { newKey } from './key.js';
import { WakeableSource, WakeFlag } from './wake-flag.js';

/** Plain data that names a `Waker` in any thread of this process. */
export interface WakerHandle {
  readonly waker: string;
}

function openWakeFlag(key: string): WakeFlag {
  const flag = new WakeFlag('waker', (out) => native.wakerOpen(key, out));
  flag.acknowledge = () => {
    native.wakerClear(flag.id);
    flag.drained(READABLE);
  };
  return flag;
}

/**
 * A source that any thread can make readable. Register it for `READABLE`, with one poll.
 *
 * All the wakes before a poll make one event, and reporting that event resets the waker.
 *
 * @example
 * const waker = new Waker();
 * poll.register(waker, 0, Ready.READABLE);
 * new Worker(file, { workerData: waker.handle }); // There: Waker.from(workerData).wake()
 */
export class Waker extends WakeableSource {
  /** Post this to another thread, for `Waker.from`. */
  readonly handle: WakerHandle;

  constructor() {
    const key = newKey();
    super(openWakeFlag(key));
    this.handle = Object.freeze({ waker: key });
  }

  /** The means to wake a waker from any thread. It holds nothing, so it needs no closing. */
  static from(handle: WakerHandle): { wake(): void } {
    const key = handle?.waker;
    if (typeof key !== 'string') throw typeError('handle', 'the handle of a Waker', handle);
    return { wake: () => void native.wakerSet(key) };
  }

  /** Makes the waker readable. It does nothing once the waker is closed. */
  wake(): void {
    native.wakerSet(this.handle.waker);
  }
}
