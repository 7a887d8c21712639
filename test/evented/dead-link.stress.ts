// Keep-alive counts in seconds, which is why this is not among the quick tests.
import assert from 'node:assert/strict';
import { Fanout, lines, tunnel, UnixStream } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { suite } from '../harness/suite.ts';
import { certificates, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { enterOwnNetwork, ip } from './own-network.ts';

const skip = enterOwnNetwork(import.meta.url);
const test = suite('a dead link');

const PROBING = { keepAlive: true, keepAliveDelay: 1000, keepAliveInterval: 1000, keepAliveCount: 1 };

/** Takes the loopback device down until the test ends. */
function cutLink({ defer }) {
  ip('link set lo down');
  defer(() => ip('link set lo up'));
}

test(
  'reaches a tunnel that neither reads from nor writes to the connection',
  async (context) => {
    const [client, a] = await tcpPair(context, PROBING);
    const [b, server] = UnixStream.pair().map(context.use);
    const done = tunnel(a, b);
    await Promise.all([client.end('request'), server.readToEnd()]);
    cutLink(context);
    await assert.rejects(done, { code: 'ETIMEDOUT' });
    assert.ok(a.closed && b.closed);
  },
  { skip },
);

test(
  "reaches a Fanout's outlets that have nothing to send: plain, half-closed and over TLS",
  async (context) => {
    const { ca, server: identity } = certificates();
    const [[, plain], [ended, halfClosed], [near, far]] = await Promise.all(
      [1, 2, 3].map(() => tcpPair(context, PROBING)),
    );
    const ends = await Promise.all([TlsStream.accept(far, identity), TlsStream.upgrade(near, { ca })]);
    const [secure] = ends.map(context.use);
    await Promise.all([ended.end(), halfClosed.readToEnd()]);
    // Keep-alive does not probe while bytes are unacknowledged, as the session tickets may be.
    await secure.output.peer.delivered();
    const fanout = context.use(new Fanout());
    const outlets = [plain, halfClosed, secure].map((stream) => fanout.add(stream.framed(lines())));
    cutLink(context);
    for (const { done } of outlets) assert.equal((await done).code, 'ETIMEDOUT');
    assert.deepEqual(fanout.outlets, []);
  },
  { skip: skip || unlessOpenssl },
);

test.run();
