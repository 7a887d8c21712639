import { execFileSync, spawnSync } from 'node:child_process';
import { accessSync, constants, readlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const UNSHARE = [...(process.getuid?.() === 0 ? [] : ['--user', '--map-root-user']), '--net'];

export const ip = (command) => execFileSync('ip', command.split(' '));

/**
 * Runs a test file anew in a network namespace of its own, which has only a loopback device, and ends this process
 * with the result. In that run it returns nothing. Where there can be no such run, it returns the reason to skip.
 */
export function enterOwnNetwork(url) {
  if (process.platform !== 'linux') return 'needs Linux';
  const network = readlinkSync('/proc/self/ns/net');
  const outer = process.env.TEST_OUTER_NETWORK;
  if (outer !== undefined && outer !== network) {
    ip('link set lo up');
    writeFileSync('/proc/sys/net/ipv4/ping_group_range', `${process.getgid()} ${process.getgid()}`);
    return undefined;
  }
  const trial = spawnSync('unshare', [...UNSHARE, 'ip', 'link', 'set', 'lo', 'up'], { encoding: 'utf8' });
  if (trial.status !== 0)
    return `needs iproute2 and network namespaces; ${trial.error?.message ?? trial.stderr.trim()}`;
  const program = [process.execPath, ...process.execArgv, fileURLToPath(url)];
  const env = { ...process.env, TEST_OUTER_NETWORK: network };
  process.exit(spawnSync('unshare', [...UNSHARE, ...program], { env, stdio: 'inherit' }).status ?? 1);
}

export function unlessTun() {
  try {
    return accessSync('/dev/net/tun', constants.R_OK | constants.W_OK);
  } catch {
    return 'needs the right to open /dev/net/tun';
  }
}
