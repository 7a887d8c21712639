import { start } from '../harness/process.ts';

const PRELUDE = `
  import { closeSync, openSync } from 'node:fs';
  const [held, { stdout }] = [[], process];
  const exhaust = () => { try { for (;;) held.push(openSync('/dev/null')); } catch {} };
  const free = () => held.splice(0).forEach((fd) => closeSync(fd));`;

/** Runs a module in which `exhaust()` takes every free descriptor and `free()` gives them back. */
export function runNearLimit(context, source) {
  const command = 'ulimit -n 512 && exec "$0" --input-type=module -e "$1"';
  return start(context, 'sh', ['-c', command, process.execPath, PRELUDE + source]).finished;
}
