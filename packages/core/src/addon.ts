import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { codedError } from './errors.js';

const findAndLoad: (folder: string) => unknown = createRequire(import.meta.url)('node-gyp-build');

/** Loads the addon of the package at `packageUrl`: one built there, or else a prebuild. */
export function loadAddon(packageUrl: URL): unknown {
  const folder = fileURLToPath(packageUrl);
  try {
    // V8 keeps an object that gains so many properties one by one as a dictionary. A copy is faster to call on.
    return { ...(findAndLoad(folder) as object) };
  } catch (cause) {
    throw codedError(
      'ERR_ADDON_MISSING',
      `No native addon for ${process.platform}-${process.arch} could be loaded from ${folder}. ` +
        'Build it, with Python and a C++ compiler installed, by running "npm run compile" in that folder.',
      { cause },
    );
  }
}
