// A process or a worker whose peers send to each of some services, never read, and are then killed.
import { setImmediate as turn } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { loadLibrary, openClient } from './clients.js';
import { SERVICES } from './services.js';

process.removeAllListeners('warning');

const { library, targets } = workerData ?? JSON.parse(process.argv[2]);
const zmq = await loadLibrary(library);
const options = { receiveHighWaterMark: 1, sendHighWaterMark: 5, sendTimeout: 0, relaxed: true };
const clients = targets.map(([name, address]) => openClient(zmq, SERVICES[name], address, options));

for (let n = 0; n < 200; n++) {
  for (const client of clients) await client.post('victim', n).catch(() => {});
  if (n === 20) (parentPort ?? { postMessage: console.log }).postMessage('busy');
  await turn();
}
// It ends by itself if its parent has died.
setTimeout(() => process.exit(), 120_000);
