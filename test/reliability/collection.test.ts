import assert from 'node:assert/strict';
import { fstatSync } from 'node:fs';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { EventLoop, Poll, pipe as rawPipe, Waker } from '@edgewise/core';
import { channel, pipe, UnixStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';

const test = suite('garbage collection');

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
  const heirs = Array.from({ length: 16 }, () => rawPipe().map(use)).flat();
  // Finalizers of one collection run in no order, so it takes some turns more.
  for (let spare = 5; spare > 0; spare -= Number(collected === count)) {
    gc();
    await sleep(1);
  }
  for (const { fd } of heirs) assert.ok(fstatSync(fd).isFIFO());
});

test('a buffer that only a pending read refers to is still there to be filled', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const held = new WeakRef(Buffer.alloc(65_536));
  const reading = reader.readInto(held.deref());
  await turn();
  gc();
  const buffer = held.deref();
  await writer.write('late');
  assert.equal(String(buffer.subarray(0, await reading)), 'late');
});

test.run();
