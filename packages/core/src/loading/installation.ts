// Finds the files that a bundler cannot carry along: the addons, libzmq and the pool's worker.
import { Module } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codedError, codeOf } from '../errors/errors.js';

/** The version of the packages. In a bundle, nothing else tells which addons the code was written for. */
const VERSION = '0.1.0';

/** The other names that lead to a package: the root package holds all three, and zmq can stand in for zeromq. */
const CARRIERS = ['edgewise', 'zeromq'];

// webpack replaces a call of `createRequire` that is imported by name.
const { createRequire } = Module;

/** The `require` of a module in `folder`, which no bundler rewrites. */
export function requireFrom(folder: string): NodeJS.Require {
  return createRequire(join(folder, 'package.json'));
}

function manifestIn(folder: string): { name?: string; version?: string } {
  return requireFrom(folder)('./package.json');
}

/** The package that a module is a file of, unless a bundler has moved the module. */
function enclosingPackage(name: string, moduleUrl: string): string | undefined {
  try {
    const folder = fileURLToPath(moduleUrl.slice(0, moduleUrl.lastIndexOf('/dist/')));
    return manifestIn(folder).name === name ? folder : undefined;
  } catch {
    return undefined;
  }
}

function packageBesideBundle(name: string, moduleUrl: string): string {
  // A bundler leaves `import.meta.url` as the bundle's, or empty, or as a path on the machine that it ran on.
  const places = [() => moduleUrl, () => __filename, () => process.argv[1]];
  let cause: unknown;
  for (const place of places) {
    for (const carrier of [undefined, ...CARRIERS]) {
      try {
        const from = carrier ? createRequire(place()).resolve(carrier) : place();
        return dirname(createRequire(from).resolve(`${name}/package.json`));
      } catch (error) {
        if (codeOf(error) === 'MODULE_NOT_FOUND') cause ??= error;
      }
    }
  }
  throw bundleError(`${name} is not installed beside it`, { cause });
}

function bundleError(fault: string, options?: ErrorOptions): Error {
  return codedError(
    'ERR_ADDON_MISSING',
    `Edgewise has been bundled, and ${fault}. A bundle cannot hold native addons: mark "@edgewise/*" ` +
      '(or "edgewise") as external in the bundler, and install the packages where the bundle runs.',
    options,
  );
}

/** The folder in which an Edgewise package is installed. `moduleUrl` is the caller's `import.meta.url`. */
export function packageFolder(name: string, moduleUrl: string): string {
  const own = enclosingPackage(name, moduleUrl);
  if (own) return own;
  const folder = packageBesideBundle(name, moduleUrl);
  const { version } = manifestIn(folder);
  if (version !== VERSION) throw bundleError(`it holds ${name} ${VERSION}, while ${folder} has ${version}`);
  return folder;
}
