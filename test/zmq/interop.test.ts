// Each pattern, with our socket on either end, against other implementations in other processes.
import assert from 'node:assert/strict';
import zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { LONG, PEERS, remote } from './peers/remote.ts';
import { ANY_PORT, open } from './sockets.ts';

const test = suite('zmq interop');

const BODY = ['topic', '', '\x00\xff\x80', 'x'.repeat(20_000)];

/** The same interface to a socket of ours. */
function local(context) {
  return (kind, options = {}) => {
    const socket = open(context, zmq[kind], options);
    return {
      bind: () => socket.bind(ANY_PORT).then(() => socket.lastEndpoint),
      connect: (address) => socket.connect(address),
      subscribe: (prefix) => socket.subscribe(prefix),
      send: (frames) => socket.send(frames.map((frame) => Buffer.from(frame, 'latin1'))),
      receive: (timeout = LONG) =>
        socket.receive({ timeout }).then(
          (frames) => frames.map((frame) => frame.toString('latin1')),
          () => null,
        ),
    };
  };
}

async function carries(from, to, sent = BODY, received = sent) {
  const [message] = await Promise.all([to.receive(), from.send(sent)]);
  assert.deepEqual(message, received);
}

async function bothWays(server, client) {
  await carries(client, server);
  await carries(server, client);
}

async function publishUntilHeard(publisher, subscriber) {
  let message = null;
  for (let i = 0; i < 1000 && message === null; i++) {
    await publisher.send(['other']);
    await publisher.send(BODY);
    message = await subscriber.receive(10);
  }
  assert.deepEqual(message, BODY);
}

const serverKeys = zmq.capability.curve && zmq.curveKeyPair();
const clientKeys = zmq.capability.curve && zmq.curveKeyPair();
const curveServer = { curveServer: true, curveSecretKey: serverKeys.secretKey };
const curveClient = (curveServerKey) => ({
  curveServerKey,
  curvePublicKey: clientKeys.publicKey,
  curveSecretKey: clientKeys.secretKey,
});

const SCENARIOS = [
  [['Pair'], ['Pair'], bothWays],
  [['Push'], ['Pull'], carries],
  [['Reply'], ['Request'], bothWays],
  [['Dealer'], ['Dealer'], bothWays],
  [
    ['Router'],
    ['Dealer', { routingId: 'me' }],
    async (router, dealer) => {
      await carries(dealer, router, BODY, ['me', ...BODY]);
      await carries(router, dealer, ['me', ...BODY], BODY);
    },
  ],
  [
    ['Publisher'],
    ['Subscriber'],
    async (publisher, subscriber) => {
      await subscriber.subscribe('top');
      await publishUntilHeard(publisher, subscriber);
    },
  ],
  [
    ['XPublisher'],
    ['XSubscriber'],
    async (publisher, subscriber) => {
      await carries(subscriber, publisher, ['\x01top']);
      await carries(publisher, subscriber);
    },
  ],
  [
    ['Stream'],
    ['Stream'],
    async (server, client) => {
      const [[toClient], [toServer]] = await Promise.all([server.receive(), client.receive()]);
      await carries(client, server, [toServer, 'ping'], [toClient, 'ping']);
      await carries(server, client, [toClient, 'pong'], [toServer, 'pong']);
    },
  ],
];

const CURVE_SCENARIOS = [
  [['Dealer', curveServer], ['Dealer', curveClient(serverKeys.publicKey)], bothWays],
  [
    ['Dealer', curveServer],
    ['Dealer', curveClient(clientKeys.publicKey)],
    async (server, client) => {
      await client.send(BODY);
      assert.equal(await server.receive(100), null);
    },
  ],
];

for (const [name, command, script, skip] of PEERS) {
  for (const [what, scenarios, unable] of [
    ['every pattern works', SCENARIOS],
    ['CURVE passes the right key and no other', CURVE_SCENARIOS, !zmq.capability.curve && 'no CURVE'],
  ]) {
    const run = async (context) => {
      const ends = [local(context), remote(context, command, script)];
      for (const [openServer, openClient] of [ends, ends.toReversed()]) {
        for (const [serverKind, clientKind, check] of scenarios) {
          const [server, client] = [await openServer(...serverKind), await openClient(...clientKind)];
          await client.connect(await server.bind());
          await check(server, client).catch((cause) => {
            throw new Error(`${openServer === ends[0] ? 'our' : 'their'} ${serverKind[0]} failed`, { cause });
          });
        }
      }
    };
    test(`${what} with ${name} at either end`, run, { skip: skip || unable });
  }
}

test.run();
