// The options that zeromq lacks for hearing of peers and choosing among them, against peers in other processes.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import * as zmq from '@edgewise/zmq';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { PEERS, remote } from './peers/remote.ts';
import { ANY_PORT, nextEvent, onZeromqDriver, open, text, until, warnings } from './sockets.ts';

const test = suite('zmq peer options');

const noDrafts = !zmq.capability.draft && 'this libzmq has no draft options';

async function bound(context, Kind, options) {
  const socket = open(context, Kind, options);
  await socket.bind(ANY_PORT);
  return socket;
}

for (const [name, command, script, missing] of PEERS) {
  const skip = missing || noDrafts;

  test(
    `a Router is notified of a ${name} peer, greets it, and hears of its end`,
    async (context) => {
      const openRemote = remote(context, command, script);
      for (const [options, expected] of [
        [{ notify: 'both' }, ['', 'body', '']],
        [{ notify: 'connect', disconnectMessage: 'bye' }, ['', 'body', 'bye']],
        [{ notify: 'disconnect' }, ['body', '']],
      ]) {
        const router = await bound(context, zmq.Router, { ...options, helloMessage: 'hello' });
        assert.equal(router.notify, options.notify);
        const dealer = await openRemote('Dealer', { routingId: 'peer' });
        await dealer.connect(router.lastEndpoint);
        assert.deepEqual(await dealer.receive(), ['hello']);
        await dealer.send(['body']);
        for (const body of expected) {
          assert.deepEqual(text(await router.receive()), ['peer', body]);
          if (body === 'body') await openRemote('Pair');
        }
      }
    },
    { skip },
  );

  test(
    `a Dealer greets a ${name} server, and hears when it is lost`,
    async (context) => {
      const openRemote = remote(context, command, script);
      const server = await openRemote('Router');
      const dealer = open(context, zmq.Dealer, {
        routingId: 'me',
        helloMessage: 'hello',
        hiccupMessage: 'lost',
      });
      dealer.connect(await server.bind());
      assert.deepEqual(await server.receive(), ['me', 'hello']);
      await openRemote('Pair');
      assert.deepEqual(text(await dealer.receive()), ['lost']);
    },
    { skip },
  );

  test(
    `a socket stops reconnecting once a ${name} server has gone`,
    async (context) => {
      warnings(context);
      const openRemote = remote(context, command, script);
      const server = await openRemote('Pull');
      const push = open(context, zmq.Push, { reconnectStop: ['connectionRefused'], reconnectInterval: 5 });
      assert.deepEqual(push.reconnectStop, ['connectionRefused']);
      const greeted = nextEvent(push.events, 'handshake');
      push.connect(await server.bind());
      await greeted;
      assert.equal(push.writable, true);
      await openRemote('Pair');
      await until(() => !push.writable);
    },
    { skip },
  );

  test(
    `a manual XPublisher chooses what a ${name} subscriber gets`,
    async (context) => {
      const publisher = await bound(context, zmq.XPublisher, { manual: true });
      const subscriber = await remote(context, command, script)('Subscriber');
      await subscriber.connect(publisher.lastEndpoint);
      for (const prefix of ['news.', 'secret.']) await subscriber.subscribe(prefix);
      for await (const batch of publisher.batches()) {
        assert.equal(batch.length, 1);
        if (`${batch[0]}` === '\x01secret.') break;
        publisher.subscribe('news.public', 'news.old');
      }
      publisher.unsubscribe('news.old');
      await publisher.sendAll(['secret.plans', 'news.private', 'news.old', 'news.public']);
      assert.deepEqual(await subscriber.receive(), ['news.public']);
    },
    { skip: missing },
  );
}

test(
  "libzmq's threads are batch threads unless the context has a policy, and the program's thread is as it was",
  async (context) => {
    const script = (options) => `
      import { readdirSync, readFileSync } from 'node:fs';
      import { Context, Pull } from '@edgewise/zmq';
      const pull = new Pull({ context: new Context(${options}) });
      const bound = pull.events.receive();
      await pull.bind('${ANY_PORT}');
      await bound;
      await pull.unbind(pull.lastEndpoint);
      // The I/O thread has started once it has closed the listener.
      await pull.events.receive();
      const stat = (task) => readFileSync('/proc/self/task/' + task + '/stat', 'utf8').split(' ');
      const io = readdirSync('/proc/self/task').map(stat).find(([, name]) => name.includes('ZMQbg/IO'));
      console.log(stat(process.pid)[40], io[40], pull.inBatchSize, pull.outBatchSize);`;
    assert.equal(await runScript(context, script('')), '0 3 65536 65536');
    assert.equal(await runScript(context, script('{ threadSchedulingPolicy: 0 }')), '0 0 65536 65536');
  },
  {
    skip:
      (process.platform !== 'linux' && 'needs Linux') ||
      (onZeromqDriver && 'only the addon tunes') ||
      noDrafts,
  },
);

test('a wrong value is refused by name', (context) => {
  const router = open(context, zmq.Router);
  for (const [name, value, kind] of [
    ['notify', 'always', 'TypeError'],
    ['reconnectStop', ['never'], 'RangeError'],
    ['reconnectStop', 1, 'TypeError'],
    ['inBatchSize', 1, 'RangeError'],
    ['helloMessage', 1, 'TypeError'],
    ['copy', 0, 'TypeError'],
    ['metadata', 'User-Id', 'TypeError'],
    ['metadata', ['a\0b'], 'RangeError'],
  ]) {
    assert.throws(() => Object.assign(router, { [name]: value }), { name: kind, message: new RegExp(name) });
  }
  assert.throws(() => open(context, zmq.XPublisher).subscribe('a'), { code: 'EINVAL', message: /manual/ });
});

const systemLibrary = ['/usr/lib/x86_64-linux-gnu', '/usr/lib/aarch64-linux-gnu']
  .filter(existsSync)
  .find((folder) => readdirSync(folder).includes('libzmq.so.5'));

test(
  'an option that the libzmq in use lacks is ENOTSUP',
  async (context) => {
    const script = `
      import { capability, Router } from '@edgewise/zmq';
      const options = { notify: 'both', helloMessage: 'a', disconnectMessage: 'b', inBatchSize: 4096 };
      for (const [name, value] of Object.entries(options)) {
        try { new Router({ [name]: value }); } catch (error) { console.log(error.code, /draft/.test(error.message)); }
      }`;
    const env = { ...process.env, EDGEWISE_LIBZMQ: `${systemLibrary}/libzmq.so.5` };
    assert.equal(await runScript(context, script, { env }), Array(4).fill('ENOTSUP true').join('\n'));
  },
  {
    skip:
      (onZeromqDriver && 'the zeromq driver has its own libzmq') ||
      (!systemLibrary && "needs Debian's libzmq5"),
  },
);

test('a subclass reaches any option by its number, as in zeromq', (context) => {
  const socket = open(context, zmq.Pull);
  for (const [kind, id, name, value] of [
    ['Bool', 42, 'ipv6', true],
    ['Int32', 19, 'backlog', 7],
    ['Uint32', 8, 'rate', 8],
    ['Int64', 22, 'maxMessageSize', 2 ** 40],
    ['Uint64', 4, 'affinity', 1],
    ['String', 55, 'zapDomain', 'shop'],
    ['Int32', 39, 'immediate', 1],
  ]) {
    socket[`set${kind}Option`](id, value);
    assert.deepEqual([socket[`get${kind}Option`](id), socket[name]], [value, value], name);
  }
  const own = new zmq.Context();
  own.setBoolOption(42, true);
  own.setInt32Option(2, 50);
  assert.deepEqual(
    [own.getBoolOption(42), own.ipv6, own.getInt32Option(2), own.maxSockets],
    [true, true, 50, 50],
  );
});

test.run();
