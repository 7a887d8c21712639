// Only on a plain stream socket does a read that returns less than was asked for mean that nothing is left.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { pipe as rawPipe } from '@edgewise/core';
import { UdpSocket, UnixStream } from '@edgewise/evented';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite('short reads');
const PYTHON = '/usr/bin/python3';

test(
  'a short read has not drained a packet pipe',
  async (context) => {
    // Only pipe2(2) and fcntl(2) can make one, and Node has neither.
    const python = `import os, sys
r, w = os.pipe2(os.O_DIRECT)
for packet in b'abc': os.write(w, bytes([packet]))
os.dup2(r, 0); os.set_inheritable(w, True)
os.execv(sys.argv[1], [sys.argv[1], '--input-type=module', '-e', sys.argv[2]])`;
    const script = `
      import { stdin } from '@edgewise/evented';
      for (let i = 0; i < 3; i++) console.log(String(await stdin().read()));`;
    const { stdout, stderr } = await start(context, PYTHON, ['-S', '-c', python, process.execPath, script])
      .finished;
    assert.equal(stdout, 'a\nb\nc\n', stderr);
  },
  { skip: unlessLinux || (!existsSync(PYTHON) && 'needs Python') },
);

test('a short read has not drained a Unix stream that carries descriptors', async ({ use }) => {
  const [left, right] = UnixStream.pair().map(use);
  const [passed] = rawPipe().map(use);
  for (const text of 'abc') await left.sendFds(text, [passed]);
  for (const text of 'abc') assert.equal(String(await right.read()), text);
});

test('a short read has not drained a datagram socket, nor has a full batch', async ({ use }) => {
  const receiver = use(await UdpSocket.bind());
  const sender = use(await UdpSocket.connect(receiver.localAddress));
  for (const count of [2, 64, 65]) {
    for (let i = 0; i < count; i++) assert.ok(sender.trySend(Buffer.of(i)));
    for (let i = 0; i < count; i++) assert.equal((await receiver.receive()).data[0], i);
  }
});

test.run();
