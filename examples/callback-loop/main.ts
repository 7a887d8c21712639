// A loop of callbacks: a timer starts a worker, and the worker's message ends the run.
//
//   node --import tsx examples/callback-loop/main.ts
import { Worker } from 'node:worker_threads';
import { EventLoop } from '@edgewise/core';

const loop = EventLoop.current<string>();

loop.setTimeout(
  (limit) => {
    console.log(`timer: asking a worker for the sum up to ${limit}`);
    new Worker(new URL('./worker.js', import.meta.url), { workerData: { handle: loop.handle, limit } });
  },
  50,
  1000,
);

loop.onMessage((message) => {
  console.log(`message: ${message}`);
  loop.stop();
});

await loop.run();
console.log('stopped');
