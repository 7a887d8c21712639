import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { ByteStream, lines, pipe, statsOf, UnixStream } from '@edgewise/evented';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { tcpPair } from './connection-fixtures.ts';
import { assertNoLeak, census, spyOnSockets, unlessSplice } from './socket-fixtures.ts';
import { pattern, socketPair, streamOf, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('sendAll of a stream');
const DATA = pattern(TOO_MUCH);

function fileOf(context, data, flags = 'r') {
  const path = join(temporaryFolder(context), 'file');
  writeFileSync(path, data);
  return [context.use(ByteStream.open(path, flags)), path];
}

/** Each gives a reader and the writer that feeds it. All hold less than `DATA`. */
const links = {
  async TCP(context) {
    const [reader, writer] = await tcpPair(context);
    writer.sendBufferSize = reader.receiveBufferSize = 65_536;
    return [reader, writer];
  },
  'a Unix stream': ({ use }) => UnixStream.pair().map(use),
  'a pipe': ({ use }) => pipe().map(use),
  'a Node stream': ({ use }) => Array(2).fill(use(ByteStream.fromNode(new PassThrough()))),
};

/** Each gives a reader of `data`. */
const inputs = {
  ...Object.fromEntries(
    Object.entries(links).map(([name, link]) => [
      name,
      async (context, data) => {
        const [reader, writer] = await link(context);
        writer.end(data).catch(() => {});
        return reader;
      },
    ]),
  ),
  'a file': (context, data) => fileOf(context, data)[0],
};

for (const [from, open] of Object.entries(inputs)) {
  for (const [to, link] of Object.entries(links)) {
    test(`from ${from} to ${to} begins with what was read ahead, and loses nothing to a cancel`, async (context) => {
      const input = await open(context, DATA);
      const [[stalled, first], [reading, second]] = [await link(context), await link(context)];
      const parts = [await input.readExact(3)];
      const controller = new AbortController();
      const cancelled = assert.rejects(first.sendAll(input, controller), { name: 'AbortError' });
      parts.push(await stalled.readExact(500_000));
      // A flush waits only while the copy does.
      while (
        await first.flush({ timeout: 2 }).then(
          () => true,
          () => false,
        )
      )
        await turn();
      controller.abort();
      await cancelled;
      await assert.rejects(first.write('torn'), { code: 'EPIPE' });
      const copied = second.sendAll(input).then(() => second.end());
      parts.push(...(await Promise.all([stalled.readToEnd(), reading.readToEnd(), copied])).slice(0, 2));
      assert.ok(Buffer.concat(parts).equals(DATA));
    });
  }
}

for (const flags of ['w', 'a']) {
  test(`writes a file that is open with "${flags}"`, async (context) => {
    const [file, path] = fileOf(context, '', flags);
    await file.sendAll(await inputs.TCP(context, DATA));
    await file.sendAll(inputs['a file'](context, DATA));
    assert.ok(readFileSync(path).equals(Buffer.concat([DATA, DATA])));
  });
}

for (const from of ['TCP', 'a file']) {
  test(`takes no more from ${from} than take() allows`, async (context) => {
    const input = await inputs[from](context, DATA);
    const [reader, writer] = await links.TCP(context);
    const copied = writer.sendAll(input.take(1_500_001)).then(() => writer.end());
    const [head] = await Promise.all([reader.readToEnd(), copied]);
    assert.equal(head.length, 1_500_001);
    assert.ok(Buffer.concat([head, await input.readToEnd()]).equals(DATA));
  });

  test(
    `moves most bytes from ${from} inside the kernel, and leaves no descriptor open`,
    async (context) => {
      const input = await inputs[from](context, DATA);
      const [reader, writer] = await tcpPair(context);
      let written = 0;
      spyOnSockets(context, 'write', (write, _count, socket) => {
        const count = write();
        if (socket.fd === writer.fd && typeof count === 'number') written += count;
        return count;
      });
      const before = census();
      await Promise.all([reader.readToEnd(), writer.sendAll(input).then(() => writer.end())]);
      assert.ok(written < DATA.length / 2, `${written} bytes were written from memory`);
      assertNoLeak(before);
    },
    { skip: unlessSplice },
  );
}

test('follows a chain, to the writer of split()', async (context) => {
  const [near, far] = socketPair(context);
  const [, writer] = near.split();
  const input = context.use(streamOf('first')).chain(await inputs.TCP(context, DATA));
  const [all] = await Promise.all([far.readToEnd(), writer.sendAll(input).then(() => writer.end())]);
  assert.ok(all.equals(Buffer.concat([Buffer.from('first'), DATA])));
});

test('leaves both streams open if it is cancelled while it waits for input', async (context) => {
  const [[input, feeder], [reader, writer]] = [socketPair(context), socketPair(context)];
  await feeder.write('one ');
  await assert.rejects(writer.sendAll(input, { timeout: 20 }), { code: 'ETIMEDOUT' });
  await feeder.end('two');
  await writer.sendAll(input);
  await writer.end();
  assert.equal(String(await reader.readToEnd()), 'one two');
});

test('lets other writes in between its chunks, and never inside one', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  const chunks = (letter) => Array(100).fill(`${letter.repeat(4999)}\n`);
  // Peeking makes each input one chunk, which the pipe can take only in parts.
  const copies = ['a', 'b'].map(async (letter) => {
    const input = context.use(streamOf(...chunks(letter)));
    const room = Buffer.alloc(500_000);
    while ((await input.peek(room)) < room.length);
    await writer.sendAll(input);
  });
  const writes = (async () => {
    for (const line of chunks('c')) await writer.write(line);
  })();
  const done = Promise.all([...copies, writes]).then(() => writer.end());
  const received = [];
  for await (const line of reader.framed(lines())) received.push(`${line}\n`);
  await done;
  assert.deepEqual(received.sort(), ['a', 'b', 'c'].flatMap(chunks));
});

test('ends normally when its input is closed, and with EBADF when its output is', async (context) => {
  const [[input], [, writer]] = [socketPair(context), socketPair(context)];
  await Promise.all([writer.sendAll(input), turn().then(() => input.close())]);
  const rejected = assert.rejects(writer.sendAll(socketPair(context)[0]), { code: 'EBADF' });
  await turn();
  writer.close();
  await rejected;
  await assert.rejects(writer.sendAll(socketPair(context)[0]), { code: 'EBADF' });
});

test('reports the reset of its input in the middle of a bulk copy', async (context) => {
  const [[input, feeder], [reader, writer]] = [await tcpPair(context), await tcpPair(context)];
  const rejected = assert.rejects(writer.sendAll(input), { code: 'ECONNRESET' });
  await Promise.all([feeder.write(DATA), reader.readExact(DATA.length)]);
  feeder.reset();
  await rejected;
  await assert.rejects(input.read(), { code: 'ECONNRESET' });
});

test('reports the reset of its output, whose reader does not take it for an end', async (context) => {
  const [reader, writer] = await links.TCP(context);
  const rejected = assert.rejects(writer.sendAll(inputs['a file'](context, DATA)), { code: 'ECONNRESET' });
  await reader.readExact(500_000);
  reader.reset();
  await rejected;
  await assert.rejects(writer.read(), { code: 'ECONNRESET' });
});

test('keeps the descriptors that come with the bytes of a Unix stream', async (context) => {
  const [input, feeder] = UnixStream.pair().map(context.use);
  const [reader, writer] = await tcpPair(context);
  const fed = [feeder.write(DATA), feeder.sendFds(DATA, [reader.fd]), feeder.end()];
  await Promise.all([writer.sendAll(input), reader.readExact(2 * DATA.length), ...fed]);
  assert.equal(input.takeFds().map(context.use).length, 1);
});

test('lets the event loop turn during a copy that never blocks', async (context) => {
  const [output] = fileOf(context, '', 'w');
  let done = false;
  const copied = output
    .sendAll(inputs['a file'](context, Buffer.alloc(5 * TOO_MUCH)))
    .then(() => (done = true));
  let turns = 0;
  for (; !done; turns++) await turn();
  await copied;
  assert.ok(turns >= 3, `${turns} turns`);
});

test('finishes a chunk on standard output before a console.log that came in the middle', async (context) => {
  const [, path] = fileOf(context, 'a'.repeat(TOO_MUCH));
  const source = `
    import { ByteStream, stdout } from '@edgewise/evented';
    const file = ByteStream.open(${JSON.stringify(path)});
    const room = Buffer.alloc(${TOO_MUCH});
    while ((await file.peek(room)) < room.length);
    const copied = stdout().sendAll(file);
    await new Promise(setImmediate);
    console.log('logged');
    await copied;`;
  assert.equal((await runScript(context, source)).replace(/a+/g, 'a'), 'alogged');
});

test('raises no SIGPIPE, and does not block on a socket that a child has made blocking', async (context) => {
  const [, path] = fileOf(context, DATA);
  const source = `
    import { spawnSync } from 'node:child_process';
    import { ByteStream, UnixStream } from '@edgewise/evented';
    // Removing the last listener makes the signal fatal.
    process.on('SIGPIPE', gc).off('SIGPIPE', gc);
    for (const shared of [false, true]) {
      const [reader, writer] = UnixStream.pair();
      if (shared) spawnSync('true', { stdio: [writer.fd] });
      const copied = writer.sendAll(ByteStream.open(${JSON.stringify(path)})).catch(({ code }) => code);
      await reader.readExact(1_000_000);
      await reader.shutdown('read');
      while (await reader.read());
      console.log(await copied);
    }`;
  assert.equal(await runScript(context, source), 'EPIPE\nEPIPE');
});

test('lets another reader of its input have a chunk, and copies the rest', async (context) => {
  const input = context.use(streamOf('a', 'b', 'c'));
  const [output, reader] = socketPair(context);
  const [, chunk] = await Promise.all([output.sendAll(input).then(() => output.end()), input.read()]);
  assert.deepEqual([chunk, await reader.readToEnd()].map(String), ['b', 'ac']);
});

test('rejects when await using gives up on its output, and keeps the rest of its input', async (context) => {
  const input = context.use(streamOf(DATA));
  const [output, reader] = socketPair(context);
  const rejected = assert.rejects(output.sendAll(input), { code: 'EBADF', message: /took nothing/ });
  while (statsOf(output).queued === 0) await turn();
  output.disposeTimeout = 8;
  await Promise.all([output[Symbol.asyncDispose](), rejected]);
  assert.ok(Buffer.concat([await reader.readToEnd(), await input.readToEnd()]).equals(DATA));
});

test.run();
