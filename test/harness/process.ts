import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EVALUATE, runtime } from './runtimes.ts';

const testFolder = fileURLToPath(new URL('..', import.meta.url));

/**
 * Starts a process that is killed after the test. `finished` resolves to its exit and all that it
 * printed, and `printed(pattern)` to the first match in its standard output.
 */
export function start({ defer }, command, args, options = {}) {
  const child = spawn(command, args, { cwd: testFolder, ...options });
  defer(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const finished = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));

  async function printed(pattern) {
    const early = finished.then(() => true);
    while (!pattern.test(output.stdout)) {
      const exited = await Promise.race([once(child.stdout, 'data').then(() => false), early]);
      if (exited && !pattern.test(output.stdout)) {
        throw new Error(`exited without printing ${pattern}:\n${output.stdout}${output.stderr}`);
      }
    }
    return output.stdout.match(pattern);
  }

  return { child, finished, printed };
}

/** Starts this runtime on the text of an ES module, which can import the packages and call `gc()`. */
export function startScript(context, source, options = {}) {
  return start(context, process.execPath, [...EVALUATE[runtime], source], options);
}

/** Runs the text of an ES module to its end and returns its trimmed output. Fails unless it exits with 0. */
export async function runScript(context, source, options = {}) {
  const { code, signal, stdout, stderr } = await startScript(context, source, options).finished;
  if (code !== 0) throw new Error(`the script ended with ${signal ?? code}:\n${stdout}${stderr}`);
  return stdout.trim();
}

/** A folder that is removed after the test. */
export function temporaryFolder({ defer }) {
  const folder = mkdtempSync(join(tmpdir(), 'edgewise-'));
  defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
