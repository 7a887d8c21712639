import { workerData } from 'node:worker_threads';
import { EventLoopSender } from '@edgewise/core';

/** @type {{ handle: import('@edgewise/core').EventLoopHandle<string>, limit: number }} */
const { handle, limit } = workerData;

let sum = 0;
for (let n = 1; n <= limit; n++) sum += n;
EventLoopSender.from(handle).trySend(`the sum is ${sum}`);
