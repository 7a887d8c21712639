// Keep-alive counts in seconds, which is why this is not among the quick tests.
import assert from 'node:assert/strict';
import { tunnel, UnixStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { tcpPair } from './connection-fixtures.ts';
import { enterOwnNetwork, ip } from './own-network.ts';

const skip = enterOwnNetwork(import.meta.url);
const test = suite('a dead link');

const PROBING = { keepAlive: true, keepAliveDelay: 1000, keepAliveInterval: 1000, keepAliveCount: 1 };

test(
  'reaches a tunnel that neither reads from nor writes to the connection',
  async (context) => {
    const [client, a] = await tcpPair(context, PROBING);
    const [b, server] = UnixStream.pair().map(context.use);
    const done = tunnel(a, b);
    await Promise.all([client.end('request'), server.readToEnd()]);
    ip('link set lo down');
    await assert.rejects(done, { code: 'ETIMEDOUT' });
    assert.ok(a.closed && b.closed);
  },
  { skip },
);

test.run();
