import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, isPending, nextEvent, open, take, text } from './sockets.ts';

const test = suite('zmq security');

const curve = { skip: !zmq.capability.curve && 'this libzmq has no CURVE' };

/** A server with a ZAP handler, which admits those whose mechanism and credentials pass `admit`. */
async function guarded(context, options, admit) {
  const own = new zmq.Context();
  const handler = open(context, zmq.Reply, { context: own });
  await handler.bind('inproc://zeromq.zap.01');
  (async () => {
    for await (const [version, id, , , , ...credentials] of handler) {
      await handler.send([version, id, admit(credentials) ? '200' : '400', '', '', '']);
    }
  })();
  const server = open(context, zmq.Dealer, { context: own, zapDomain: 'test', ...options });
  const { events } = server;
  await server.bind(ANY_PORT);
  const enter = async (credentials) => {
    const client = open(context, zmq.Dealer, credentials);
    client.connect(server.lastEndpoint);
    await client.send('hello');
    return client;
  };
  return { server, events, enter };
}

/** Checks that the intruder neither sends nor receives, while the member does both. */
async function admitsOnly({ server, events, enter }, member, intruder, failure) {
  const greetings = take(server, 1);
  const outsider = await enter(intruder);
  const { error } = await nextEvent(events, failure);
  const overheard = outsider.receive();
  assert.equal(await isPending(greetings), true);
  const insider = await enter(member);
  assert.deepEqual(await greetings, ['hello']);
  // A refused connection keeps its place among the server's peers for a moment, and swallows what it is dealt.
  const heard = insider.receive();
  while (await isPending(heard)) await server.send('secret');
  assert.equal(await isPending(Promise.race([overheard, server.receive()])), true);
  return error;
}

test('PLAIN admits only the right password', async (context) => {
  const admit = (credentials) => text(credentials).join() === 'PLAIN,user,right';
  const door = await guarded(context, { plainServer: true }, admit);
  const login = (plainPassword) => ({ plainUsername: 'user', plainPassword });
  const error = await admitsOnly(door, login('right'), login('wrong'), 'handshake:error:auth');
  assert.deepEqual([error.status, door.server.securityMechanism], [400, 'plain']);
});

test(
  "CURVE admits only a client that has the server's key",
  async (context) => {
    const [server, client] = [zmq.curveKeyPair(), zmq.curveKeyPair()];
    const door = await guarded(context, { curveServer: true, curveSecretKey: server.secretKey }, () => true);
    const keys = { curvePublicKey: client.publicKey, curveSecretKey: client.secretKey };
    const [member, intruder] = [server, client].map(({ publicKey }) => ({
      ...keys,
      curveServerKey: publicKey,
    }));
    const error = await admitsOnly(door, member, intruder, 'handshake:error:protocol');
    assert.equal(error.code, 'ERR_ZMTP_CRYPTOGRAPHIC');
  },
  curve,
);

test(
  "ZAP can refuse a CURVE client's own key",
  async (context) => {
    const [server, ...clients] = [zmq.curveKeyPair(), zmq.curveKeyPair(), zmq.curveKeyPair()];
    let refused: Buffer;
    const admit = ([, key]) => {
      refused ??= key;
      return !key.equals(refused);
    };
    const door = await guarded(context, { curveServer: true, curveSecretKey: server.secretKey }, admit);
    const [member, intruder] = clients.map(({ publicKey, secretKey }) => ({
      curveServerKey: server.publicKey,
      curvePublicKey: publicKey,
      curveSecretKey: secretKey,
    }));
    assert.equal((await admitsOnly(door, member, intruder, 'handshake:error:auth')).status, 400);
  },
  curve,
);

test.run();
