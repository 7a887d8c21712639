// The zeromq package, which has the libzmq for one driver and the sockets for the other.
import { dirname } from 'node:path';
import { packageFolder, requireFrom, systemError } from '@edgewise/core/internal';

// It is installed under an alias, since a project may override the name `zeromq` with this very package.
const ALIAS = 'upstream-zeromq';

const ownRequire = () => requireFrom(packageFolder('@edgewise/zmq', import.meta.url));

/** Finds the zeromq package without running any of it. */
export function zeromqFolder(): string {
  return dirname(ownRequire().resolve(`${ALIAS}/package.json`));
}

export function loadZeromq(): unknown {
  // zeromq's addon calls libuv, and aborts in a runtime that lacks it. Bun has libuv only on Windows.
  if (process.versions.deno || (process.versions.bun && process.platform !== 'win32')) {
    const reason = 'the sockets of the zeromq package need Node, and so does the zeromq driver';
    throw systemError('ENOTSUP', 'dlopen', undefined, reason);
  }
  return ownRequire()(ALIAS);
}
