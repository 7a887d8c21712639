import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const PRELUDE = `
  const { parentPort, workerData } = await import('node:worker_threads');
  const core = await import(${JSON.stringify(import.meta.resolve('@edgewise/core'))});
`;
const EVENTED = `const evented = await import(${JSON.stringify(import.meta.resolve('@edgewise/evented'))});`;

/**
 * Starts a worker, without tsx, that is terminated after the test. `source` is the text of an ES module in
 * which `core`, `evented`, `parentPort` and `workerData` are defined. `message()` resolves to the next that
 * it posts, and `exited` to its exit code; both reject if it throws.
 */
export function startWorker({ defer }, source, workerData = undefined) {
  const text = PRELUDE + (source.includes('evented.') ? EVENTED : '') + source;
  const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(text)}`), {
    workerData,
    execArgv: [],
  });
  defer(() => worker.terminate());
  return {
    worker,
    exited: once(worker, 'exit').then(([code]) => code),
    message: () => once(worker, 'message').then(([value]) => value),
  };
}
