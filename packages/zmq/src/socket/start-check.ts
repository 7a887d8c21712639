// A context's first socket starts its threads, and libzmq aborts the process if that fails.
import { closeSync, openSync } from 'node:fs';
import { devNull, getPriority, setPriority } from 'node:os';
import { checkChoice, checkInteger } from '@edgewise/core/internal';
import { zmqError } from '../libzmq/errors.js';

const MOST_THREADS = 1024;
const MOST_SOCKETS = 2 ** 24;
/** The scheduling policies that Linux has, as in sched(7). */
const POLICIES = [0, 1, 2, 3, 5];
const REAL_TIME: unknown[] = [1, 2];
/** Each thread has one descriptor for its poller, and a mailbox, which takes two on a system with no eventfd. */
const DESCRIPTORS_PER_THREAD = 3;

/** Throws if the context's options, or a lack of descriptors, would make libzmq abort as it starts its threads. */
export function checkStart(ioThreads: number, maxSockets: number, policy: number | undefined): void {
  checkInteger('ioThreads', ioThreads, 0, MOST_THREADS);
  checkInteger('maxSockets', maxSockets, 1, MOST_SOCKETS);
  if (policy !== undefined && process.platform === 'linux')
    checkChoice('threadSchedulingPolicy', policy, POLICIES);
  // Beside the I/O threads there is one that closes sockets.
  const needed = DESCRIPTORS_PER_THREAD * (ioThreads + 1);
  const spare: number[] = [];
  try {
    while (spare.length < needed) spare.push(openSync(devNull, 'r'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EMFILE' && code !== 'ENFILE') return;
    throw zmqError(code, 'create a socket', `Too many open files: the context's threads need ${needed} more`);
  } finally {
    for (const fd of spare) closeSync(fd);
  }
}

/** Under a policy without priorities, libzmq takes any above 0 to mean `nice(-20)`. */
export function checkPriority(priority: number, policy: number | undefined): void {
  if (priority <= 0 || REAL_TIME.includes(policy) || process.platform !== 'linux') return;
  // The same change is tried here. On Linux it concerns only the calling thread, and undoing it is always allowed.
  const nice = getPriority();
  try {
    setPriority(Math.max(nice - 20, -20));
  } catch {
    throw zmqError('EPERM', 'create a socket', 'A threadPriority above 0 needs CAP_SYS_NICE or RLIMIT_NICE');
  }
  setPriority(nice);
}
