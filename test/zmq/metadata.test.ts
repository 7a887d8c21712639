import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { Client, Server } from '@edgewise/zmq/draft';
import { suite } from '../harness/suite.ts';
import { handshake } from './churn/clients.js';
import {
  ANY_PORT,
  link,
  linked,
  onZeromqDriver,
  open,
  plainClient,
  range,
  TRANSPORTS,
  text,
} from './sockets.ts';

const test = suite('zmq metadata');

const skip = onZeromqDriver && 'the zeromq driver has no metadata';
const metadata = ['Peer-Address', 'Socket-Type', 'X-Missing'];

for (const [Kind, Peer, type, sent, frames] of [
  [zmq.Pull, zmq.Push, 'PUSH', ['a', Buffer.alloc(20_000)], 2],
  [zmq.Router, zmq.Dealer, 'DEALER', ['a', 'b'], 3],
  [zmq.XPublisher, zmq.XSubscriber, 'XSUB', 'upstream', 1],
  ...(zmq.capability.draft ? [[Server, Client, 'CLIENT', 'a', 2]] : []),
]) {
  test(
    `a ${Kind.name} reports the properties that it names, and its messages keep their form`,
    async (context) => {
      const [socket, peer] = await linked(context, Kind, Peer, { address: ANY_PORT, server: { metadata } });
      assert.deepEqual(socket.metadata, metadata);
      await peer.sendAll(range(50).map(() => sent));
      for (const _ of range(50)) {
        const message = await socket.receive();
        assert.equal(message.length, frames);
        assert.deepEqual(zmq.metadataOf(message), { 'Peer-Address': '127.0.0.1', 'Socket-Type': type });
      }
    },
    { skip },
  );
}

test(
  "a peer's own property comes through, whatever it holds, and cannot stand for another",
  async (context) => {
    const pull = open(context, zmq.Pull, { metadata: ['X-Name', 'X-Empty', 'Peer-Address'] });
    await pull.bind(ANY_PORT);
    const claims = {
      'Socket-Type': 'PUSH',
      'X-Name': 'a\0=b\0=c',
      'X-Empty': '',
      'Peer-Address': '127.0.0.9',
    };
    const client = plainClient(context, pull.lastEndpoint).on('data', () => {});
    client.write(handshake(claims));
    client.on('data', (data) => data.includes('READY') && client.write('\0\x02hi'));
    const message = await pull.receive();
    assert.deepEqual(text(message), ['hi']);
    assert.deepEqual(zmq.metadataOf(message), { 'X-Name': 'a', 'X-Empty': '', 'Peer-Address': '127.0.0.1' });
  },
  { skip },
);

test(
  'over ipc the address is that of libzmq, or asking for it is refused',
  async (context) => {
    const address = TRANSPORTS.ipc(context);
    const pull = open(context, zmq.Pull, { metadata });
    if (process.report.getReport().header.glibcVersionRuntime) {
      const [, push] = await link(pull, open(context, zmq.Push), address);
      await push.send('a');
      assert.match(zmq.metadataOf(await pull.receive())['Peer-Address'], new RegExp(`:${process.pid}$`));
      return;
    }
    const refusal = { code: 'ENOTSUP', message: /Peer-Address/ };
    await assert.rejects(pull.bind(address), refusal);
    assert.throws(() => pull.connect(address), refusal);
    pull.metadata = [];
    await pull.bind(address);
    assert.throws(() => Object.assign(pull, { metadata }), refusal);
  },
  { skip },
);

test('a socket that names none reports none', async (context) => {
  const [pull, push] = await linked(context, zmq.Pull, zmq.Push, {
    address: ANY_PORT,
    server: { metadata: [] },
  });
  await push.send('a');
  assert.deepEqual(zmq.metadataOf(await pull.receive()), {});
  assert.throws(() => zmq.metadataOf(Buffer.alloc(1)), { name: 'TypeError', message: /message/ });
});

test(
  'the zeromq driver refuses the option',
  () => assert.throws(() => new zmq.Pull({ metadata }), { code: 'ENOTSUP', message: /zeromq driver/ }),
  { skip: !onZeromqDriver && 'the addon driver is in use' },
);

for (const transform of [undefined, ([peer]) => [peer, 'made anew']]) {
  test(
    `onUnroutable is told who sent a message, ${transform ? 'with' : 'without'} a transform`,
    async (context) => {
      const [front, client] = await linked(context, zmq.Pull, zmq.Push, {
        address: ANY_PORT,
        server: { metadata },
      });
      const back = open(context, zmq.Router, { mandatory: true });
      const unrouted = new Promise((onUnroutable) => zmq.bridge(front, back, { transform, onUnroutable }));
      await client.send(['nobody', 'hello']);
      assert.deepEqual(zmq.metadataOf(await unrouted), {
        'Peer-Address': '127.0.0.1',
        'Socket-Type': 'PUSH',
      });
    },
    { skip },
  );
}

test.run();
