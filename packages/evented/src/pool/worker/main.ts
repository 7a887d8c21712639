// The entry of each of a pool's threads.
import { setImmediate as turn } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import { throwLater } from '@edgewise/core/internal';
import { packError } from '../packed-error.js';
import type { Order, Request, Setup } from '../protocol.js';
import { Connections } from './connections.js';
import { Host } from './host.js';
import { Sources } from './sources.js';

async function main({ url, data, port }: Setup): Promise<void> {
  const host = await Host.load(url, data, port);
  const connections = new Connections(host);
  const sources = new Sources(host);
  let abandon!: () => void;
  const abandoned = new Promise<void>((resolve) => {
    abandon = resolve;
  });

  async function finish(): Promise<unknown> {
    sources.removeAll();
    await Promise.race([host.idle(), abandoned]);
    // A worker's output goes through its parent, and what is still queued at the exit is lost.
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
    }
    return host.state;
  }

  function perform(request: Request): unknown {
    switch (request.kind) {
      case 'call':
        return host.exported(request.name).apply(host.state, request.args);
      case 'watch':
        return sources.add(request.watch, request.key, request.interest, request.name);
      case 'unwatch':
        return sources.remove(request.watch);
      case 'finish':
        return finish();
    }
  }

  async function answer(id: number, request: Request): Promise<void> {
    try {
      host.tell({ kind: 'result', id, value: await perform(request) });
    } catch (error) {
      host.tell({ kind: 'failure', id, error: packError(error) });
    }
  }

  port.on('message', (order: Order) => {
    if (order.kind === 'connection') connections.take(order.key, order.stream);
    else if (order.kind === 'abandon') {
      connections.closeAll();
      // The handlers get a turn in which to see the close, and to bring the state up to date.
      void turn().then(abandon);
    } else if (order.request.kind === 'finish')
      void answer(order.id, order.request).then(() => process.exit());
    else void host.track(answer(order.id, order.request));
  });
  host.tell({ kind: 'ready', serves: host.exports('connection') });
}

// A failure must end the thread with its error, whatever is done about unhandled rejections.
main(workerData).catch(throwLater);
