// libzmq answers some mistakes with an assertion, which would end the process.
import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate as turn } from 'node:timers/promises';
import { Context, capability, Pull, Router, Stream, wrap } from '@edgewise/zmq';
import { Datagram, Radio } from '@edgewise/zmq/draft';
import { runScript, start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, onZeromqDriver, open } from './sockets.ts';

const test = suite('what libzmq would abort on is an error');

for (const Kind of [Router, Stream]) {
  test(`a ${Kind.name} refuses to connect under a routing id that is in use`, async (context) => {
    const [client, server] = [open(context, Kind), open(context, Kind)];
    await server.bind(ANY_PORT);
    client.connect(server.lastEndpoint, { routingId: 'peer' });
    assert.throws(() => client.connect(server.lastEndpoint, { routingId: 'peer' }), { code: 'EINVAL' });
  });
}

test(
  'a Router can use a routing id again once libzmq has freed it',
  async (context) => {
    const [client, server] = [open(context, Router), open(context, Router)];
    await server.bind(ANY_PORT);
    const connect = async () => client.connect(server.lastEndpoint, { routingId: 'peer' });
    await connect();
    client.disconnect(server.lastEndpoint);
    while (await connect().catch(({ code }) => code === 'EINVAL')) await turn();
    await Promise.all([client.send(['peer', 'again']), server.receive()]);
  },
  { skip: onZeromqDriver && 'zeromq cannot tell' },
);

test('context options that its threads cannot start with', () => {
  for (const options of [
    { threadSchedulingPolicy: 77 },
    { maxSockets: 2 ** 31 - 1 },
    { ioThreads: 2 ** 30 },
  ]) {
    assert.throws(() => new Pull({ context: new Context(options) }), RangeError);
  }
});

test(
  'the first socket of a context, near the descriptor limit',
  async (context) => {
    const script = `
      import { closeSync, openSync } from 'node:fs';
      import { Pull } from '@edgewise/zmq';
      const [codes, held, { stdout }] = [new Set(), [], process];
      try { for (;;) held.push(openSync('/dev/null')); } catch {}
      for (;; closeSync(held.pop())) {
        try { new Pull().close(); break; } catch (error) { codes.add(error.code); }
      }
      stdout.write([...codes].join());`;
    const args = ['-c', 'ulimit -n 512 && exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.equal(stdout, 'EMFILE', stderr);
  },
  { skip: process.platform === 'win32' && 'needs ulimit' },
);

test(
  'a message too long for the buffer that libzmq sends UDP from',
  async (context) => {
    const peer = context.use(createSocket('udp4'));
    await once(peer.bind(0, '127.0.0.1'), 'listening');
    const address = `127.0.0.1:${peer.address().port}`;
    const [radio, datagram] = [open(context, Radio), open(context, Datagram)];
    await radio.send(Buffer.alloc(60_000), { group: 'g' });
    radio.connect(`udp://${address}`);
    const zeromq = createRequire(import.meta.url)('zeromq/draft');
    const wrapped = context.use(wrap(open(context, zeromq.Radio)));
    wrapped.socket.connect('inproc://no-limit');
    await wrapped.send(Buffer.alloc(60_000), { group: 'g' });
    wrapped.socket.connect(`udp://${address}`);
    await datagram.bind('udp://127.0.0.1:*');
    for (const [send, room] of [
      [(body) => radio.send(body, { group: 'g' }), 8190],
      [(body) => wrapped.send(body, { group: 'g' }), 8190],
      [(body) => datagram.send([address, body]), 8192],
    ]) {
      for (const body of [Buffer.alloc(room + 1), 'é'.repeat(room), Buffer.alloc(60_000)]) {
        await assert.rejects(send(body), { code: 'EMSGSIZE' });
      }
      const [[data]] = await Promise.all([once(peer, 'message'), send(Buffer.alloc(room))]);
      assert.equal(data.length, 8192);
    }
  },
  { skip: !capability.draft && 'this libzmq has no draft sockets' },
);

test(
  'a thread priority that the process may not have',
  async (context) => {
    const script = `
      import { Context, Pull } from '@edgewise/zmq';
      if (process.getuid() === 0) process.setuid(65534);
      new Pull({ context: new Context({ threadPriority: 0 }) }).close();
      try { new Pull({ context: new Context({ threadPriority: 1 }) }); } catch (error) { console.log(error.code); }`;
    assert.equal(await runScript(context, script), 'EPERM');
  },
  {
    skip:
      (process.platform !== 'linux' && 'needs Linux') ||
      (!/nice priority +0 /.test(readFileSync('/proc/self/limits', 'utf8')) && 'needs an RLIMIT_NICE of 0'),
  },
);

test.run();
