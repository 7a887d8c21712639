// Runs the test suite as one check among others.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/**
 * Prints the suite's count and its skips, or rejects with all but the lines of the files that passed.
 * @param {{ node: string[], root: string, filters: string[], env: NodeJS.ProcessEnv }} options `node` is a command.
 */
export async function runSuite({ node: [command, ...prefix], root, filters, env }) {
  const args = [...prefix, '--import', 'tsx', join(root, 'test/run.ts'), '--all', ...filters];
  const child = spawn(command, args, { cwd: root, env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const [code, signal] = await once(child, 'close');
  const report = output.replace(/^ok .*\n/gm, '').trimEnd();
  if (code !== 0) throw new Error(`${report}\nThe suite ended with ${signal ?? code}`);
  console.log(report.replace(/^ */gm, '     '));
}
