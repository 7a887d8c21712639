// An echo server on two threads. Ctrl-C lets open connections finish, and prints each worker's totals.
//
//   node --import tsx examples/pooled-echo/main.ts [port]
import { once } from 'node:events';
import { Pool, TcpListener } from '@edgewise/evented';
import type { Totals } from './worker.ts';

const pool = await Pool.start<Totals>(new URL('./worker.ts', import.meta.url), { workers: 2 });
const listener = await TcpListener.bind({ port: Number(process.argv[2] ?? 0) });
await pool.serve(listener);

const interrupted = once(process, 'SIGINT');
console.log(`listening on port ${listener.localAddress.port}`);
await interrupted;

listener.close();
for (const [index, totals] of (await pool.terminate({ timeout: 2000 })).entries()) {
  console.log(`worker ${index}: ${totals?.connections} connections, ${totals?.bytes} bytes`);
}
