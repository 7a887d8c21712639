// Finds a libzmq for the addon to call.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codedError } from '@edgewise/core/internal';
import { zeromqFolder } from '../upstream.js';

const SYSTEM_NAMES =
  process.platform === 'darwin'
    ? ['libzmq.5.dylib', '/opt/homebrew/lib/libzmq.5.dylib', '/usr/local/lib/libzmq.5.dylib']
    : ['libzmq.so.5'];

/** One key of the manifest in which zeromq lists its binaries. */
interface Build {
  os: string;
  arch: string;
  libc: string;
  abi: number;
}

// The paths are read from zeromq's manifest. Loading zeromq to see which binary it picks would run its addon, which
// can abort the process when a worker is terminated.
function zeromqBinaries(libc: string): string[] {
  const folder = join(zeromqFolder(), 'build');
  const manifest: Record<string, string> = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const { platform, arch } = process;
  const builds = Object.entries(manifest)
    .map(([key, path]) => ({ ...(JSON.parse(key) as Build), path }))
    .filter((build) => build.os === platform && build.arch === arch)
    .filter((build) => platform !== 'linux' || build.libc === libc)
    .sort((a, b) => b.abi - a.abi);
  if (builds.length === 0) throw new Error(`it has no binary for ${platform}-${arch}`);
  return builds.map(({ path }) => join(folder, path));
}

/** @param load Loads one library, and returns why that failed, or ''. */
export function loadLibzmq(load: (path: string) => string, libc: string): void {
  const failures: string[] = [];
  function tryAll(origin: string, list: () => string[]): boolean {
    try {
      for (const path of list()) {
        const failure = load(path);
        if (failure === '') return true;
        failures.push(`${origin}: ${failure}`);
      }
    } catch (error) {
      failures.push(`${origin}: ${(error as Error).message.split('\n')[0]}`);
    }
    return false;
  }

  const chosen = process.env.EDGEWISE_LIBZMQ;
  if (!chosen) failures.push('EDGEWISE_LIBZMQ: not set');
  else if (tryAll('EDGEWISE_LIBZMQ', () => [chosen])) return;
  if (tryAll('the zeromq package', () => zeromqBinaries(libc)) || tryAll('the system', () => SYSTEM_NAMES)) {
    if (chosen) process.emitWarning(`Using another libzmq than the one in ${failures[0]}`);
    return;
  }
  throw codedError(
    'ERR_LIBZMQ_MISSING',
    `No libzmq could be loaded. Tried:\n${failures.map((failure) => `- ${failure}\n`).join('')}` +
      'Reinstall @edgewise/zmq, install libzmq 4.3 (libzmq5 on Debian, zeromq in Homebrew), set EDGEWISE_LIBZMQ ' +
      'to the path of one, or set EDGEWISE_ZMQ_DRIVER=zeromq to run on the sockets of the zeromq package.',
  );
}
