import assert from 'node:assert/strict';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('fake timers');

const INSTALL = `
  const { default: fakeTimers } = await import('@sinonjs/fake-timers');
  const clock = fakeTimers.install({ toFake: Object.keys(fakeTimers.timers) });
`;
const IMPORT = `
  const { Events, Poll, Ready, Timer } = await import('@edgewise/core');
  const { channel, lines, pipe, TcpListener, TcpStream } = await import('@edgewise/evented');
`;
// The fake clock never ticks.
const WORK = `
  const results = [];
  const [reader, writer] = pipe();
  results.push(await reader.read({ timeout: 1 }).catch((error) => error.code));
  await writer.end('end of a pipe');
  results.push(String(await reader.readToEnd()));

  // So many values use up the budget, which a clock that stood still would never do.
  const listener = await TcpListener.bind();
  const [client, server] = await Promise.all([TcpStream.connect(listener.localAddress), listener.accept()]);
  void client.end('\\n'.repeat(100_000));
  let count = 0;
  for await (const _ of server.framed(lines())) count++;
  results.push(count);

  const [sender, receiver] = channel({ capacity: 1 });
  sender.disposeTimeout = 1;
  const stalled = sender.sendAll([1, 2]).catch((error) => error.code);
  await sender[Symbol.asyncDispose]();
  results.push(await stalled, await receiver.receive());

  const [poll, timer] = [new Poll(), new Timer()];
  poll.register(timer, 1, Ready.READABLE);
  timer.set(2, 'timer');
  await poll.poll(new Events());
  results.push(timer.tryReceive());

  clock.uninstall();
  console.log(JSON.stringify(results));
`;

for (const [when, steps] of Object.entries({ before: INSTALL + IMPORT, after: IMPORT + INSTALL })) {
  test(`I/O and timeouts go on when everything is faked ${when} the import`, async (context) => {
    const results = JSON.parse(await runScript(context, steps + WORK));
    assert.deepEqual(results, ['ETIMEDOUT', 'end of a pipe', 100_000, 'EBADF', 1, 'timer']);
  });
}

test.run();
