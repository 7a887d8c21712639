import { errnoOf } from '../errors/errors.js';
import { loadAddon } from '../loading/addon.js';
import { packageFolder } from '../loading/installation.js';
import { adaptToMacOs } from './macos/adapt.js';
import type { Native } from './native-interface.js';
import { adaptToWindows } from './windows/adapt.js';

/** The addon as it was compiled, before it is adapted to the platform. */
const addon = loadAddon(packageFolder('@edgewise/core', import.meta.url)) as Native;

export const EAGAIN = errnoOf('EAGAIN');

/** The most bytes in the argument of an `ioctl` or the value of a socket option. */
export const LONGEST_STRUCT = 1024 * 1024;

function chooseSelector(): 'epoll' | 'libuv' {
  const available: ('epoll' | 'libuv')[] = process.platform === 'linux' ? ['epoll', 'libuv'] : ['libuv'];
  const wanted = process.env.EDGEWISE_SELECTOR || available[0];
  const chosen = available.find((name) => name === wanted);
  if (chosen) return chosen;
  throw new RangeError(`EDGEWISE_SELECTOR must be ${available.join(' or ')}, but is "${wanted}"`);
}

/**
 * The selector behind every `Poll`. `EDGEWISE_SELECTOR=libuv` forces the portable one on Linux. It differs from
 * `epoll` in these ways:
 *
 * - It uses a descriptor for each source that Edgewise did not open, and for each further poll on a source. `epoll`
 *   uses one for each `Poll`.
 * - If more data comes for an edge source that was not drained, it gives no new event. After a short read or write, or
 *   an error, it gives one more event for an edge source that is still ready.
 * - Edge mode on a bare `{ fd }` acts like level mode, and an edge can be missed if an `Fd` is drained through a
 *   duplicate, a borrower or `node:fs`.
 * - Closing a bare `{ fd }` that is still registered leaves the file open, so its peer sees no end until it is
 *   deregistered.
 * - If a registered bare `{ fd }` is closed, and its number is used again for the same inode and access (all
 *   eventfds share one inode), registering that number is `EEXIST` until the old source is deregistered.
 * - Regular files that can be polled, as in `/proc` and `/sys`, are always ready, and never have `PRIORITY`.
 * - `HUP` or `ERROR` on a half-closed socket with unread urgent data does not wake a `poll` that awaits nothing
 *   else. It is seen by `pollSync`, or when `poll` wakes for another reason.
 * - Close-on-exec is set just after a descriptor is made, so a child that another thread spawns at that moment
 *   can inherit the descriptor.
 */
export const selector: 'epoll' | 'libuv' = chooseSelector();

addon.setPortable(selector === 'libuv');

function adapt(): Native {
  if (process.platform === 'win32') return adaptToWindows(addon);
  // Deno and Bun have only a part of libuv, and Bun aborts on a call to the rest. So they use the addon's own thread.
  const { bun, deno } = process.versions;
  if (bun || deno) addon.watcherOpen = addon.threadWatcherOpen;
  return selector === 'libuv' ? adaptToMacOs(addon) : addon;
}

export const native: Native = adapt();
