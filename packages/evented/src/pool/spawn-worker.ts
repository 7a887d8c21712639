import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { packageFolder, spawnWithHandles } from '@edgewise/core/internal';
import type { Program, Setup } from './protocol.js';

function workerEntry(): URL {
  const main = pathToFileURL(
    `${packageFolder('@edgewise/evented', import.meta.url)}/dist/pool/worker/main.js`,
  );
  // A worker refuses a file as its entry if it inherits `--input-type`, and skips `--import` for `eval`.
  return new URL(`data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(main.href)};`)}`);
}

/** Starts a thread that runs `program` and talks to its pool through `port`. */
export function spawnWorker({ url, data }: Program, port: MessagePort): Worker {
  const { port1, port2: dataPort } = new MessageChannel();
  const workerData: Setup = { url, dataPort, port };
  try {
    return spawnWithHandles(() => {
      port1.postMessage(data);
      return new Worker(workerEntry(), { workerData, transferList: [dataPort, port] });
    });
  } catch (error) {
    port1.close();
    throw error;
  }
}
