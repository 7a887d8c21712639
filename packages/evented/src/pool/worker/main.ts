// The entry of each of a pool's threads.
import { type MessagePort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { deserializeError, lingeringOver, setImmediate, throwLater } from '@edgewise/core/internal';
import { ThreadLink } from '../link.js';
import { packError } from '../packed-error.js';
import type { FromWorker, PoolRequest, Setup, ToWorker } from '../protocol.js';
import { Connections } from './connections.js';
import { Sources } from './sources.js';
import { UserModule } from './user-module.js';

function takeData(port: MessagePort): unknown {
  try {
    return receiveMessageOnPort(port)?.message;
  } catch (cause) {
    throw deserializeError(cause);
  } finally {
    port.close();
  }
}

async function main({ url, dataPort, port }: Setup): Promise<void> {
  const link = new ThreadLink<ToWorker, FromWorker>(port);
  const user = await UserModule.load(url, takeData(dataPort), link);
  const connections = new Connections(user);
  const sources = new Sources(user);
  let abandon!: () => void;
  const abandoned = new Promise<void>((resolve) => {
    abandon = resolve;
  });

  async function finish(): Promise<unknown> {
    sources.removeAll();
    await Promise.race([user.idle().then(lingeringOver), abandoned]);
    // A worker's output goes through its parent, and what is still queued at the exit is lost.
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
    }
    return user.state;
  }

  function perform(request: PoolRequest): unknown {
    switch (request.kind) {
      case 'call':
        return user.exported(request.name).apply(user.state, request.payload);
      case 'watch':
        return sources.add(request.watch, request.key, request.interest, request.name);
      case 'unwatch':
        return sources.remove(request.watch);
      case 'finish':
        return finish();
    }
  }

  function fail(id: number, error: unknown): void {
    user.tell({ kind: 'failure', id, payload: packError(error) });
  }

  async function answer(request: PoolRequest & { readonly id: number }): Promise<void> {
    try {
      user.tell({ kind: 'result', id: request.id, payload: await perform(request) });
    } catch (error) {
      fail(request.id, error);
    }
  }

  link.listen((message, unreadable) => {
    if (message.kind === 'connection') connections.take(message.key, message.stream);
    else if (message.kind === 'dropStalled') connections.dropStalled();
    else if (message.kind === 'abandon') {
      connections.closeAll();
      // The handlers get a turn of the event loop in which to see the close, and to bring the state up to date.
      setImmediate(abandon);
    } else if (unreadable) fail(message.id, unreadable);
    else if (message.kind === 'finish') void answer(message).then(() => process.exit());
    else void user.track(answer(message));
  });
  user.tell({ kind: 'ready', serves: user.exports('connection') });
}

// A failure must end the thread with its error, whatever is done about unhandled rejections.
main(workerData).catch(throwLater);
