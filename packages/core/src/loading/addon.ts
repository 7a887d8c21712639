import { codedError, codeOf } from '../errors/errors.js';
import { packageFolder, requireFrom } from './installation.js';
import { mayAccess } from './permission.js';

/**
 * As it loads, node-gyp-build looks for /etc/alpine-release unless `LIBC` is set, and under Node's permission
 * model that throws.
 */
function loadFinder(): (folder: string) => object {
  const load = () => requireFrom(packageFolder('@edgewise/core', import.meta.url))('node-gyp-build');
  if (process.platform !== 'linux' || process.env.LIBC || mayAccess('fs.read', '/etc/alpine-release')) {
    return load();
  }
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  process.env.LIBC = header.glibcVersionRuntime ? 'glibc' : 'musl';
  try {
    return load();
  } finally {
    delete process.env.LIBC;
  }
}

function adviceFor(error: unknown, folder: string): string {
  if (codeOf(error) === 'ERR_DLOPEN_DISABLED') {
    return 'Node refuses addons: start it with --allow-addons under the permission model, and without --no-addons.';
  }
  if (!mayAccess('fs.read', folder)) return `Let Node read it, with --allow-fs-read=${folder}.`;
  return 'Build it, with Python and a C++ compiler installed, by running "npm run compile" in that folder.';
}

/** Loads the addon of the package in `folder`: one built there, or else a prebuild. */
export function loadAddon(folder: string): unknown {
  const findAndLoad = loadFinder();
  try {
    // V8 keeps an object that gains so many properties one by one as a dictionary. A copy is faster to call on.
    return { ...findAndLoad(folder) };
  } catch (cause) {
    throw codedError(
      'ERR_ADDON_MISSING',
      `No native addon for ${process.platform}-${process.arch} could be loaded from ${folder}. ` +
        adviceFor(cause, folder),
      { cause },
    );
  }
}
