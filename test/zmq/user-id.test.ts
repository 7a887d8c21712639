// The User-Id and the address that a server sees are not the peer's to choose.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { authenticate, Context, metadataOf, Pull } from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, onZeromqDriver, open } from './sockets.ts';

const test = suite('zmq User-Id');

const skip = onZeromqDriver && 'the zeromq driver has no metadata';

const CLAIMS = { 'User-Id': 'admin', 'Peer-Address': '192.0.2.1', 'X-Claim': 'heard' };

// libzmq sends only properties that start with X-, so this peer writes ZMTP 3.0, ZeroMQ's RFC 23, by hand.
const sized = (bytes) => Buffer.concat([Buffer.of(bytes.length), Buffer.from(bytes)]);
const frame = (flags, ...parts) => Buffer.concat([Buffer.of(flags), sized(Buffer.concat(parts))]);
const property = ([name, value]) => Buffer.concat([sized(name), Buffer.alloc(3), sized(value)]);

/** What a server learns of a message from a peer that makes all of the claims. */
async function metadataOfClaimant(context, decide, options) {
  const own = new Context();
  if (decide) context.use(authenticate(decide, { context: own }));
  const server = open(context, Pull, { context: own, metadata: Object.keys(CLAIMS), ...options });
  await server.bind(ANY_PORT);
  const peer = connect(Number(new URL(server.lastEndpoint).port), '127.0.0.1');
  context.defer(() => peer.destroy());
  const greeting = Buffer.alloc(64);
  greeting.write('\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL', 'latin1');
  peer.write(greeting);
  let heard = '';
  for await (const chunk of peer.iterator({ destroyOnReturn: false })) {
    heard += chunk;
    if (heard.includes('READY')) break;
  }
  peer.write(frame(4, sized('READY'), ...Object.entries({ 'Socket-Type': 'PUSH', ...CLAIMS }).map(property)));
  peer.write(frame(0, Buffer.from('hello')));
  return metadataOf(await server.receive());
}

const TRUTH = { 'Peer-Address': '127.0.0.1', 'X-Claim': 'heard' };

for (const [name, decide, options, expected] of [
  ['that was admitted by name', () => 'guest', { zapDomain: 'shop' }, { 'User-Id': 'guest' }],
  ['that was admitted without a name', () => true, { zapDomain: 'shop' }, { 'User-Id': '' }],
  ['of a socket that asks no authenticator', () => 'guest', {}, {}],
  ['of a context without an authenticator', undefined, { zapDomain: 'shop' }, {}],
]) {
  const run = async (context) =>
    assert.deepEqual(await metadataOfClaimant(context, decide, options), { ...TRUTH, ...expected });
  test(`a peer ${name} cannot forge its User-Id or address`, run, { skip });
}

test.run();
