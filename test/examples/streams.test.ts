import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { lines, TcpStream } from '@edgewise/evented';
import { makeFifos } from '../evented/stream-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('stream examples');

test('the FIFO reader outlives each writer', async (context) => {
  const [path] = makeFifos(context, 1);
  const { printed, finished } = startExample(context, 'fifo-reader', path);
  await printed(/reading/);
  writeFileSync(path, 'one\n');
  await printed(/got one/);
  writeFileSync(path, 'two\nquit\n');
  const { code, stdout } = await finished;
  assert.deepEqual([code, stdout], [0, `reading ${path}\ngot one\ngot two\n`]);
});

test('the prompt answers each line', async (context) => {
  const { child, printed, finished } = startExample(context, 'prompt');
  await printed(/> /);
  child.stdin.write('one two\nthr');
  await printed(/words: 2/);
  child.stdin.end('ee\n\na b c');
  const { code, stdout } = await finished;
  assert.deepEqual([code, stdout], [0, '> words: 2\n> words: 1\n> words: 0\n> words: 3\n> bye\n']);
});

test('the chat tells the others, and survives a rude client', async (context) => {
  const [, port] = await startExample(context, 'chat').printed(/port (\d+)\n/);
  async function join(number) {
    const guest = context
      .use(await TcpStream.connect({ host: '127.0.0.1', port: Number(port) }))
      .framed(lines());
    assert.equal(await guest.receive(), `you are guest ${number}`);
    return guest;
  }
  const first = await join(1);
  const second = await join(2);
  assert.equal(await first.receive(), 'guest 2 joins');
  await first.send('héllo');
  assert.equal(await second.receive(), 'guest 1 says: héllo');
  await second.send('x'.repeat(2000));
  assert.equal(await first.receive(), 'guest 2 leaves');
  (await join(3)).stream.reset();
  assert.deepEqual([await first.receive(), await first.receive()], ['guest 3 joins', 'guest 3 leaves']);
});

test.run();
