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
 * The selector behind every `Poll`. `EDGEWISE_SELECTOR=libuv` forces the portable one on Linux. Beyond what the
 * manual lists, `libuv` differs from `epoll` in these rare cases:
 *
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
  // Deno has only a part of libuv. So has Bun, which aborts in the rest.
  const { bun, deno } = process.versions;
  if (bun || deno) addon.watcherOpen = addon.threadWatcherOpen;
  return selector === 'libuv' ? adaptToMacOs(addon) : addon;
}

export const native: Native = adapt();
