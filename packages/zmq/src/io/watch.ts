import type { Source } from '@edgewise/core';
import { Registration } from '@edgewise/core/internal';
import type { PollEventedOptions } from '@edgewise/evented';
import { PollEvented } from '@edgewise/evented/internal';
import type { Watchable } from '../driver/driver.js';

/**
 * The sockets that other code can close unseen, by descriptor. On Linux every eventfd has the same inode, so the
 * reactor cannot always tell that such a number has gone to a new socket.
 */
const borrowed = new Map<number | undefined, PollEvented<Source>>();

/** Registers with the reactor. If that fails, `watchable` is closed, provided that it is `owned`. */
export function watch(
  watchable: Watchable,
  owned: boolean,
  options: PollEventedOptions = {},
): PollEvented<Source> {
  try {
    const { fd } = watchable;
    borrowed.get(fd)?.deregister();
    borrowed.delete(fd);
    const source = fd === undefined ? new Registration() : { fd };
    const evented = new PollEvented<Source>(source, { ...options, doorbell: true });
    watchable.attach?.(evented);
    if (!owned && fd !== undefined) borrowed.set(fd, evented);
    return evented;
  } catch (error) {
    if (owned) watchable.close();
    throw error;
  }
}
