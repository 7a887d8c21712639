// Each thread that libzmq starts applies the scheduling policy that glibc has cached for its parent. On Node 24 that
// cache can be older than a `chrt`, so libzmq would undo the new policy, or abort where it may not.
import { readFileSync } from 'node:fs';

const SCHED_BATCH = 3;
const SCHED_IDLE = 5;
/** The place of the policy in a `stat` file, counted from the field after the thread's name. */
const POLICY_FIELD = 38;

/** The policy to give a context before it starts its threads, if this thread has been demoted. */
export function demotedPolicy(): number | undefined {
  try {
    const stat = readFileSync('/proc/thread-self/stat', 'latin1');
    const policy = Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[POLICY_FIELD]);
    return policy === SCHED_BATCH || policy === SCHED_IDLE ? policy : undefined;
  } catch {
    // Only Linux has the file, and the fault.
    return undefined;
  }
}
