// A load-balancing broker: each request goes to a worker that is free, so a slow job delays no other.
import { setTimeout as sleep } from 'node:timers/promises';
import { Request, Router } from '@edgewise/zmq';

const [frontend, backend] = [new Router(), new Router()];
await Promise.all([frontend.bind('tcp://127.0.0.1:*'), backend.bind('tcp://127.0.0.1:*')]);

// Whatever a worker sends shows that it is free, so it joins the queue for the next request. Receives are served
// in call order, which makes the worker that has waited longest the first.
async function broker(): Promise<void> {
  for await (const [worker, , ...reply] of backend) {
    if (reply.length > 1) await frontend.send(reply);
    frontend
      .receive()
      .then((request) => backend.send([worker, '', ...request]))
      .catch((error) => frontend.closed || console.error(error));
  }
}

async function work(name: string, milliseconds: number): Promise<void> {
  // Its last wait for a job must not keep the process alive.
  const socket = new Request({ linger: 0 }).unref();
  socket.connect(backend.lastEndpoint as string);
  for (let job = await socket.request('ready'); ; ) {
    await sleep(milliseconds);
    job = await socket.request([...job.slice(0, -1), `${job.at(-1)} done by the ${name} worker`]);
  }
}

async function ask(job: string): Promise<void> {
  using socket = new Request();
  socket.connect(frontend.lastEndpoint as string);
  console.log(String(await socket.request(job, { timeout: 10_000 })));
}

void Promise.all([broker(), work('fast', 10), work('slow', 100)]);
await Promise.all(Array.from({ length: 10 }, (_, i) => ask(`job ${i}`)));
frontend.close();
backend.close();
