import { typeError } from '../arguments.js';
import { native } from '../native.js';
import { READABLE } from '../poll/ready.js';
import { Doorbell, DoorbellSource } from './doorbell.js';
import { newKey } from './key.js';

/** Plain data that names a `Waker` in any thread of this process. */
export interface WakerHandle {
  readonly waker: string;
}

function openDoorbell(key: string): Doorbell {
  const doorbell = new Doorbell('waker', (out) => native.wakerOpen(key, out));
  doorbell.acknowledge = () => {
    native.wakerDrain(doorbell.id);
    doorbell.drained(READABLE);
  };
  return doorbell;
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
export class Waker extends DoorbellSource {
  /** Post this to another thread, for `Waker.from`. */
  readonly handle: WakerHandle;

  constructor() {
    const key = newKey();
    super(openDoorbell(key));
    this.handle = Object.freeze({ waker: key });
  }

  /** The means to wake a waker from any thread. It holds nothing, so it needs no closing. */
  static from(handle: WakerHandle): { wake(): void } {
    const key = handle?.waker;
    if (typeof key !== 'string') throw typeError('handle', 'the handle of a Waker', handle);
    return { wake: () => void native.wakerRing(key) };
  }

  /** Makes the waker readable. It does nothing once the waker is closed. */
  wake(): void {
    native.wakerRing(this.handle.waker);
  }
}
