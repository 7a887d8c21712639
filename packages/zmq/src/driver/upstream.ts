// The zeromq package, which has the libzmq for one driver and the sockets for the other.
import { dirname } from 'node:path';
import { packageFolder, requireFrom } from '@edgewise/core/internal';

// It is installed under an alias, since a project may override the name `zeromq` with this very package.
const ALIAS = 'upstream-zeromq';

const ownRequire = () => requireFrom(packageFolder('@edgewise/zmq', import.meta.url));

/** Finds the zeromq package without running any of it. */
export function zeromqFolder(): string {
  return dirname(ownRequire().resolve(`${ALIAS}/package.json`));
}

export function loadZeromq(): unknown {
  return ownRequire()(ALIAS);
}
