import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import * as zmq from '@edgewise/zmq';
import { Datagram, Dish, Radio } from '@edgewise/zmq/draft';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, bindForRebinding, nextEvent, open, TRANSPORTS, text, until } from './sockets.ts';

const test = suite('zmq addresses');

const onLinux = process.platform === 'linux';
const draft = { skip: !zmq.capability.draft && 'needs the draft sockets' };

async function heldUdpPort(context, host = '127.0.0.1') {
  const holder = createSocket('udp4');
  await once(holder.bind(0, host), 'listening');
  context.defer(() => holder.unref());
  return { holder, port: holder.address().port };
}

test('unbind takes the spelling that bind took, and frees the port', async (context) => {
  const loopback = Object.values(networkInterfaces()).flatMap((list) =>
    list.filter(({ internal }) => internal),
  );
  const hosts = [['127.0.0.1', false]];
  if (onLinux) hosts.push(['lo', false]);
  if (loopback.some(({ address }) => address === '::1')) hosts.push(['127.0.0.1', true], ['[::1]', true]);
  const next = open(context, zmq.Pull);
  await bindForRebinding(next);
  const plain = next.lastEndpoint;
  for (const [host, ipv6] of hosts) {
    await next.unbind(plain);
    const socket = open(context, zmq.Pull, { ipv6 });
    const address = plain.replace('127.0.0.1', host);
    await socket.bind(address);
    await socket.unbind(address);
    await assert.rejects(socket.unbind(address), { code: 'ENOENT' });
    await next.bind(plain);
  }
});

test('a bind waits for a port that was given up under another spelling, and no longer than its timeout', async (context) => {
  const socket = open(context, zmq.Pull);
  await bindForRebinding(socket);
  const address = socket.lastEndpoint;
  await socket.unbind(address.replace('127.0.0.1', 'localhost'));
  const holder = context.use(createServer());
  const port = Number(address.split(':').at(-1));
  await until(() => once(holder.listen(port, '127.0.0.1'), 'listening').catch(() => false));
  await assert.rejects(socket.bind(address, { timeout: 0 }), { code: 'ETIMEDOUT' });
  await Promise.all([socket.bind(address), holder.close()]);
});

test(
  'an ipc address that is bound twice keeps its file until the socket closes',
  async (context) => {
    const [socket, address] = [open(context, zmq.Pull), TRANSPORTS.ipc(context)];
    await socket.bind(address);
    await socket.bind(address);
    assert.equal(existsSync(address.slice('ipc://'.length)), true);
    socket.close();
    assert.equal(existsSync(address.slice('ipc://'.length)), false);
  },
  { skip: !TRANSPORTS.ipc && 'needs ipc' },
);

for (const wildcard of [ANY_PORT, ...(TRANSPORTS.ipc ? ['ipc://*'] : [])]) {
  test(`unbinding ${wildcard} ends each of its binds that is left`, async (context) => {
    const socket = open(context, zmq.Pull);
    const { events } = socket;
    const bound = [0, 1, 2].map(() => socket.bindSync(wildcard) ?? socket.lastEndpoint);
    await socket.unbind(bound[0]);
    await socket.unbind(wildcard);
    const closed = [];
    while (closed.length < 3) closed.push((await nextEvent(events, 'close')).address);
    assert.deepEqual(closed.sort(), bound.sort());
    await assert.rejects(socket.unbind(wildcard), { code: 'ENOENT' });
  });
}

test(
  'a UDP port that is taken is refused, and one that is bound says that it cannot be unbound',
  async (context) => {
    const { holder, port } = await heldUdpPort(context);
    const address = `udp://127.0.0.1:${port}`;
    for (const Kind of [Dish, Datagram]) {
      for (const host of ['127.0.0.1', 'localhost', ...(onLinux ? ['lo', '*', '239.0.0.1'] : [])]) {
        await assert.rejects(open(context, Kind).bind(`udp://${host}:${port}`), { code: 'EADDRINUSE' });
      }
    }
    await once(holder.close(), 'close');
    const dish = open(context, Dish);
    await dish.bind(address);
    await assert.rejects(dish.unbind(address), { code: 'ENOTSUP', message: /close the socket/ });
  },
  draft,
);

test(
  'a Datagram with ipv6 works on an IPv4 address, and refuses an IPv6 one',
  async (context) => {
    const [peer, { holder, port }] = [await heldUdpPort(context), await heldUdpPort(context)];
    await once(holder.close(), 'close');
    const socket = open(context, Datagram, { ipv6: true });
    await assert.rejects(socket.bind(`udp://[::1]:${port}`), { code: 'ENOTSUP' });
    await socket.bind(`udp://127.0.0.1:${port}`);
    assert.equal(socket.ipv6, true);
    await Promise.all([once(peer.holder, 'message'), socket.send([`127.0.0.1:${peer.port}`, 'out'])]);
    peer.holder.send('back', port, '127.0.0.1');
    assert.equal(text(await socket.receive())[1], 'back');
  },
  draft,
);

test(
  'over UDP a Radio refuses a group that would abort the Dish, and the longest other one arrives',
  async (context) => {
    const { holder, port } = await heldUdpPort(context);
    await once(holder.close(), 'close');
    const [dish, radio] = [open(context, Dish), open(context, Radio)];
    const group = 'g'.repeat(127);
    await dish.bind(`udp://127.0.0.1:${port}`);
    dish.join(group);
    radio.connect(`udp://127.0.0.1:${port}`);
    await assert.rejects(radio.send('x', { group: `${group}g` }), { code: 'EINVAL', message: /127/ });
    await radio.send('fits', { group });
    assert.equal(text(await dish.receive())[0], 'fits');
  },
  draft,
);

test.run();
