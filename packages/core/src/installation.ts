// Finds the files that a bundler cannot carry along: the addons, libzmq and the pool's worker.
import { Module } from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codedError } from './errors.js';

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

/** In a bundle, `import.meta.url` is the bundle's, or missing, or a path on the machine that made it. */
function placesToSearchFrom(moduleUrl: string | undefined): string[] {
  const files = [typeof __filename === 'string' ? __filename : '', process.argv[1] ?? ''];
  return [...(moduleUrl ? [moduleUrl] : []), ...files.filter((file) => isAbsolute(file))];
}

function findManifest(name: string, moduleUrl: string | undefined): string {
  let cause: unknown;
  for (const place of placesToSearchFrom(moduleUrl)) {
    for (const route of [[name], ...CARRIERS.map((carrier) => [carrier, name])]) {
      try {
        return route.reduce(
          (from, step) => createRequire(from).resolve(step === name ? `${name}/package.json` : step),
          place,
        );
      } catch (error) {
        cause ??= error;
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
export function packageFolder(name: string, moduleUrl: string | undefined): string {
  const manifest = findManifest(name, moduleUrl);
  const folder = dirname(manifest);
  if (moduleUrl?.startsWith(`${pathToFileURL(folder).href}/`)) return folder;
  const { version } = requireFrom(folder)(manifest);
  if (version !== VERSION) throw bundleError(`it holds ${name} ${VERSION}, while ${folder} has ${version}`);
  return folder;
}
