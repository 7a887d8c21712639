import { execFile } from 'node:child_process';

/** @typedef {{ cwd?: string, env?: NodeJS.ProcessEnv }} Place */

/**
 * Runs a command and resolves to its standard output. Rejects with all that it printed if it fails or hangs.
 * @param {string} command
 * @param {string[]} args
 * @param {Place & { timeout?: number }} [options]
 * @returns {Promise<string>}
 */
export function output(command, args, options) {
  const limits = { timeout: 600_000, maxBuffer: 2 ** 26, ...options };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { killSignal: 'SIGKILL', ...limits }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout.trim());
      const ending = `${command} ${args.join(' ')} ended with ${error.signal ?? error.code}`;
      reject(new Error(`${ending}\n${stdout}${stderr}`.trim()));
    });
    child.stdin?.end();
  });
}
