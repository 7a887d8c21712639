import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as threads from 'node:worker_threads';

/** Imports a worker's module, as TypeScript too if the process runs under tsx. */
export async function importModule(url: string): Promise<Record<string, unknown>> {
  // Before Node had `isInternalThread`, tsx could not tell a worker from a loader's thread, and so it
  // hooks only the main thread there.
  if (/\.[cm]?tsx?$/.test(new URL(url).pathname) && !('isInternalThread' in threads)) await registerTsx();
  return import(url);
}

async function registerTsx(): Promise<void> {
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(' ')];
  const preload = flags
    .map((flag) => flag.replace(/^--import=/, ''))
    .find((flag) => /^tsx(\/esm)?$|[\\/]tsx[\\/]dist[\\/].*\.mjs$/.test(flag));
  if (preload === undefined) return;
  // The tsx command names its own files; a bare name is resolved from the working directory.
  const from = preload.startsWith('file:') || isAbsolute(preload) ? preload : join(process.cwd(), 'preload');
  // Only `require` can resolve from elsewhere, but the CommonJS build of this API cannot find its hooks.
  const api = createRequire(from)
    .resolve('tsx/esm/api')
    .replace(/\.cjs$/, '.mjs');
  (await import(pathToFileURL(api).href)).register();
}
