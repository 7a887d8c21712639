// What a worker holds is given up when it ends, and only once.
import assert from 'node:assert/strict';
import { closeSync, existsSync, fstatSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Fd, pipe } from '@edgewise/core';
import { UnixListener } from '@edgewise/evented';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite("a worker's exit");

const WAIT = "await new Promise((resolve) => parentPort.once('message', resolve));";
const ENDINGS = {
  'is terminated': (worker) => worker.terminate(),
  'runs out of work': (worker) => worker.postMessage(0),
};

function isOpen(fd) {
  try {
    return Boolean(fstatSync(fd));
  } catch {
    return false;
  }
}

for (const [how, end] of Object.entries(ENDINGS)) {
  test(`one that ${how} spares the next owner of a number from fs.open`, async (context) => {
    const { worker, message, exited } = startWorker(
      context,
      `const { openSync } = await import('node:fs');
       const numbers = [0, 1].map(() => openSync('/dev/null', 'r'));
       const handles = [core.Fd.adopt(numbers[0]), evented.ByteStream.fromFd(numbers[1], { owned: true })];
       if (handles[0].fd !== numbers[0]) throw new Error('the number has changed');
       for (const handle of handles) handle.close();
       parentPort.postMessage(numbers);
       ${WAIT}`,
    );
    const numbers = await message();
    const heirs = [];
    while (!(heirs.at(-1)?.fd >= numbers[1])) heirs.push(context.use(Fd.open('/dev/null')));
    assert.ok(numbers.every((number) => heirs.some(({ fd }) => fd === number)));
    end(worker);
    await exited;
    assert.ok(heirs.every(({ fd }) => isOpen(fd)));
  });

  test(`one that ${how} closes what it adopted, wherever that was opened`, async (context) => {
    const [reader, writer] = pipe().map(context.use);
    const { worker, message, exited } = startWorker(
      context,
      `const { openSync } = await import('node:fs');
       globalThis.held = [workerData, openSync('/dev/null', 'r')].map((fd) => core.Fd.adopt(fd));
       parentPort.postMessage(held.map(({ fd }) => fd));
       ${WAIT}`,
      writer.release(),
    );
    const numbers = await message();
    end(worker);
    await exited;
    assert.equal(reader.read(Buffer.alloc(1)), 0);
    assert.deepEqual(numbers.filter(isOpen), []);
  });
}

// Node closes the numbers that it has noted last of all, so the number must be held until then.
test('an adopted number from fs.open is not free before Node closes it', async (context) => {
  const { worker, message, exited } = startWorker(
    context,
    `const { openSync } = await import('node:fs');
     globalThis.held = Array.from({ length: 200 }, () => core.Fd.adopt(openSync('/dev/null', 'r')));
     parentPort.postMessage(held.at(-1).fd);
     ${WAIT}`,
  );
  const last = await message();
  const heirs = [];
  context.defer(() => heirs.filter(isOpen).forEach((fd) => void closeSync(fd)));
  worker.terminate();
  // Takes each number the moment that it is free.
  for (let tries = 0; tries < 2e6 && !heirs.includes(last); tries++) {
    const fd = openSync('/dev/null', 'r');
    if (fd > last) closeSync(fd);
    else heirs.push(fd);
  }
  await exited;
  assert.equal(new Set(heirs).size, heirs.length);
  assert.ok(heirs.every(isOpen));
});

test('closing an adopted descriptor that Node had not noted gives no warning', async (context) => {
  const { message } = startWorker(
    context,
    `process.once('warning', ({ message }) => parentPort.postMessage(message));
     core.Fd.adopt(core.pipe()[0].release()).close();
     setImmediate(() => process.emitWarning('the first'));
     process.removeListener('warning', process.listeners('warning')[0]);`,
  );
  assert.equal(await message(), 'the first');
});

test('one that is terminated removes its own socket files, and no other', async (context) => {
  const folder = temporaryFolder(context);
  const { worker, message } = startWorker(
    context,
    `const at = (name) => ({ path: workerData + '/' + name });
     globalThis.held = await Promise.all([
       evented.UnixListener.bind(at('stream')),
       evented.UnixDatagram.bind(at('datagram')),
       process.platform === 'linux' && evented.UnixSeqpacketListener.bind(at('seqpacket')),
       evented.UnixListener.bind(at('replaced')),
     ]);
     parentPort.postMessage(0);
     for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
    folder,
  );
  await message();
  assert.ok(existsSync(join(folder, 'datagram')));
  const path = join(folder, 'replaced');
  rmSync(path);
  context.use(await UnixListener.bind({ path }));
  await worker.terminate();
  assert.deepEqual(readdirSync(folder), ['replaced']);
});

test('one that ends with its process removes its socket file', async (context) => {
  const folder = temporaryFolder(context);
  const bind = `import('@edgewise/evented').then(async ({ UnixListener }) => {
    const listener = await UnixListener.bind({ path: ${JSON.stringify(join(folder, 'socket'))} });
    require('node:worker_threads').parentPort.postMessage(0);
    await listener.accept();
  })`;
  await runScript(
    context,
    `import { Worker } from 'node:worker_threads';
     new Worker(${JSON.stringify(bind)}, { eval: true, execArgv: [] }).on('message', () => process.exit());`,
  );
  assert.deepEqual(readdirSync(folder), []);
});

test.run();
