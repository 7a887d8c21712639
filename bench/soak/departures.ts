import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs test/zmq/churn at length, in a process of its own, which checks its own descriptors and memory. */
export async function departures(count: number, seed: number): Promise<void> {
  const program = fileURLToPath(new URL('../../test/zmq/churn/main.js', import.meta.url));
  const args = ['--expose-gc', program, '--departures', `${count}`, '--seed', `${seed}`];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  console.log(`     ${stdout.trim()}`);
}
