import { Registration } from '@edgewise/core';
import { PollEvented, type Source } from '@edgewise/evented';
import type { Watchable } from '../driver/driver.js';

/** Registers with the reactor. If that fails, `owned` is closed. */
export function watch(watchable: Watchable, owned: boolean, onRing?: () => void): PollEvented<Source> {
  try {
    const { fd } = watchable;
    const source = fd === undefined ? new Registration() : { fd };
    const evented = new PollEvented<Source>(source, { doorbell: true, onRing });
    watchable.attach?.(evented);
    return evented;
  } catch (error) {
    if (owned) watchable.close();
    throw error;
  }
}
