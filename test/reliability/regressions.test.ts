import assert from 'node:assert/strict';
import { fstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventLoop, Poll, pipe, Waker } from '@edgewise/core';
import { ByteStream, channel, UnixStream } from '@edgewise/evented';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { readySource } from '../evented/stream-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { runNearLimit } from './descriptor-limit.ts';

const test = suite('regressions');

// The kernel reports the death of a connection once, to whichever call comes first. Later reads give 0.
for (const code of ['ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'ECONNABORTED']) {
  test(`a connection that a write finds dead with ${code} does not look cleanly ended`, async ({ use }) => {
    const write = () => {
      throw Object.assign(new Error(code), { code });
    };
    const stream = use(new ByteStream(readySource({ write })));
    await assert.rejects(stream.write('x'), { code });
    await assert.rejects(stream.readToEnd(), { code });
  });
}

test(
  'a first wait that fails at the descriptor limit does not let the process exit under later ones',
  async (context) => {
    const script = `
      import { TcpListener } from '@edgewise/evented';
      exhaust();
      await TcpListener.bind().catch(({ code }) => stdout.write(code));
      free();
      await (await TcpListener.bind()).accept({ timeout: 20 }).catch(({ code }) => stdout.write(' ' + code));`;
    const { stdout, stderr } = await runNearLimit(context, script);
    assert.equal(stdout, 'EMFILE ETIMEDOUT', stderr);
  },
  { skip: unlessLinux },
);

test('collecting a handle that was closed spares the next owners of its descriptors', async ({ use }) => {
  let collected = 0;
  const registry = new FinalizationRegistry(() => collected++);
  const makers = [() => [new EventLoop()], () => [new Poll()], () => [new Waker()], channel, UnixStream.pair];
  const count = (() => {
    const handles = makers.flatMap((make) => make());
    for (const handle of handles) {
      handle.close();
      registry.register(handle);
    }
    return handles.length;
  })();
  const heirs = Array.from({ length: 16 }, () => pipe().map(use)).flat();
  // Finalizers of one collection run in no order, so it takes some turns more.
  for (let spare = 5; spare > 0; spare -= Number(collected === count)) {
    gc();
    await sleep(1);
  }
  for (const { fd } of heirs) assert.ok(fstatSync(fd).isFIFO());
});

test.run();
