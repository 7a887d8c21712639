// Sockets of other implementations, in other processes.
import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { start } from '../../harness/process.ts';
import { ANY_PORT } from '../sockets.ts';

// Debian's python3-zmq is installed for Debian's Python, which need not be the first on PATH.
const python = ['/usr/bin/python3', 'python3'].find(
  (path) => spawnSync(path, ['-c', 'import zmq']).status === 0,
);

/** Each one's name, command and script, and the reason if it cannot run. */
export const PEERS = [
  ['zeromq', process.execPath, 'zmq/peers/peer.js'],
  ['pyzmq', python, 'zmq/peers/peer.py', !python && 'pyzmq is not installed'],
];

export const LONG = 15_000;

/** Gives a function that opens a socket in another process, in place of the last. */
export function remote(context, command, script) {
  const { child } = start(context, command, [script]);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function call(...request) {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await lines.next()).value);
  }
  return async (kind, options = {}) => {
    await call('open', kind, options);
    return {
      bind: () => call('bind', ANY_PORT),
      connect: (address) => call('connect', address),
      subscribe: (prefix) => call('subscribe', prefix),
      send: (frames) => call('send', frames),
      receive: (timeout = LONG) => call('receive', timeout),
    };
  };
}
