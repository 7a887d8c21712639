// The entry of each of a pool's threads.
import { workerData } from 'node:worker_threads';
import { setImmediate, throwLater } from '@edgewise/core/internal';
import { packError } from '../packed-error.js';
import type { Request, Setup, ToWorker } from '../protocol.js';
import { Connections } from './connections.js';
import { Sources } from './sources.js';
import { UserModule } from './user-module.js';

async function main({ url, data, port }: Setup): Promise<void> {
  const user = await UserModule.load(url, data, port);
  const connections = new Connections(user);
  const sources = new Sources(user);
  let abandon!: () => void;
  const abandoned = new Promise<void>((resolve) => {
    abandon = resolve;
  });

  async function finish(): Promise<unknown> {
    sources.removeAll();
    await Promise.race([user.idle(), abandoned]);
    // A worker's output goes through its parent, and what is still queued at the exit is lost.
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
    }
    return user.state;
  }

  function perform(request: Request): unknown {
    switch (request.kind) {
      case 'call':
        return user.exported(request.name).apply(user.state, request.args);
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
      user.tell({ kind: 'result', id, value: await perform(request) });
    } catch (error) {
      user.tell({ kind: 'failure', id, error: packError(error) });
    }
  }

  port.on('message', (message: ToWorker) => {
    if (message.kind === 'connection') connections.take(message.key, message.stream);
    else if (message.kind === 'abandon') {
      connections.closeAll();
      // The handlers get a turn in which to see the close, and to bring the state up to date.
      setImmediate(abandon);
    } else if (message.request.kind === 'finish')
      void answer(message.id, message.request).then(() => process.exit());
    else void user.track(answer(message.id, message.request));
  });
  user.tell({ kind: 'ready', serves: user.exports('connection') });
}

// A failure must end the thread with its error, whatever is done about unhandled rejections.
main(workerData).catch(throwLater);
