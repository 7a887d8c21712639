import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs the churn test at length. It has a process of its own, and checks that one's descriptors and memory. */
export async function departures(count: number, seed: number): Promise<void> {
  const program = fileURLToPath(new URL('../../test/zmq/churn/main.js', import.meta.url));
  const args = ['--expose-gc', program, '--departures', `${count}`, '--seed', `${seed}`];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  console.log(`     ${stdout.trim()}`);
}
