// What depends on how a runtime is woken and how it exits. `npm run check:runtimes` runs this on Bun and Deno.
import assert from 'node:assert/strict';
import { Events, Poll, pipe, Ready, Socket } from '@edgewise/core';
import { ByteStream, TcpListener, UnixStream } from '@edgewise/evented';
import { runScript, startScript } from '../harness/process.ts';
import { runtime } from '../harness/runtimes.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite('waking');

test('importing every package and doing nothing exits cleanly', async (context) => {
  const source = `import '@edgewise/evented'; import '@edgewise/zmq'; console.log('done');`;
  assert.equal(await runScript(context, source), 'done');
});

test('an exception after a wake-up is uncaught, and the next wake-up still comes', async (context) => {
  const source = `
    import { UnixStream } from '@edgewise/evented';
    const [a, b] = UnixStream.pair();
    process.on('uncaughtException', ({ message }) => a.write(message));
    setTimeout(() => a.write('first'));
    await b.receive();
    process.nextTick(() => { throw new Error('second'); });
    console.log(String(await b.receive()));`;
  assert.equal(await runScript(context, source), 'second');
});

test('a port is free as soon as its watched listener is closed', async ({ use }) => {
  const [poll, events] = [use(new Poll()), new Events()];
  // On 127.0.0.1 another process can take the port between two rounds, or still be dialling it.
  let address = { host: process.platform === 'linux' ? '127.0.0.3' : '127.0.0.1' };
  for (let round = 0; round < 20; round++) {
    const listener = Socket.listen(address);
    address = listener.localAddress;
    poll.register(listener, 1, Ready.READABLE | Ready.PRIORITY);
    assert.equal(await poll.poll(events, { timeout: 1 }), 0);
    listener.close();
  }
});

test('one of several polls is woken while another is closed', async ({ use }) => {
  const polls = Array.from({ length: 3 }, () => {
    const [poll, [reader, writer]] = [use(new Poll()), pipe().map(use)];
    poll.register(reader, 1, Ready.READABLE);
    return { poll, writer, polled: poll.poll(new Events()) };
  });
  for (const { writer } of polls) writer.write('x');
  polls[1].poll.close();
  await assert.rejects(polls[1].polled, { code: 'EBADF' });
  assert.deepEqual([await polls[0].polled, await polls[2].polled], [1, 1]);
});

test('a worker that is terminated while it waits closes its connection', async (context) => {
  const listener = context.use(await TcpListener.bind({ port: 0 }));
  const { worker } = startWorker(
    context,
    `const stream = await evented.TcpStream.connect(workerData);
     stream.write('waiting');
     stream.receive();`,
    listener.localAddress,
  );
  const stream = context.use(await listener.accept());
  assert.equal(String(await stream.receive()), 'waiting');
  await worker.terminate();
  assert.equal((await stream.readToEnd()).length, 0);
});

test('a pipe is copied into a socket, in the kernel where that can be done', async ({ use }) => {
  const [reader, writer] = pipe().map((end) => use(new ByteStream(end)));
  const [near, far] = UnixStream.pair().map(use);
  const data = Buffer.alloc(2 ** 20, 'copied');
  const copied = near.sendAll(reader).then(() => near.end());
  const [received] = await Promise.all([far.readToEnd(), writer.end(data), copied]);
  assert.ok(received.equals(data));
});

test('the standard streams are read and written', async (context) => {
  const source = `import { stdin, stdout } from '@edgewise/evented'; await stdout().sendAll(stdin());`;
  const { child, finished } = startScript(context, source);
  child.stdin.end('echoed');
  assert.deepEqual(await finished, { code: 0, signal: null, stdout: 'echoed', stderr: '' });
});

test(
  'the zeromq driver is refused',
  async (context) => {
    const source = `await import('@edgewise/zmq').catch(({ code }) => console.log(code));`;
    const env = { ...process.env, EDGEWISE_ZMQ_DRIVER: 'zeromq' };
    assert.equal(await runScript(context, source, { env }), 'ENOTSUP');
  },
  { skip: runtime === 'node' && 'needs Bun or Deno' },
);

test.run();
