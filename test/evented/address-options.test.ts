import assert from 'node:assert/strict';
import { Socket } from '@edgewise/core';
import {
  TcpListener,
  TcpStream,
  UdpSocket,
  UnixDatagram,
  UnixListener,
  UnixSeqpacket,
  UnixSeqpacketListener,
  UnixStream,
} from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite('options beside an address');

test(
  'reach the socket',
  async ({ use }) => {
    for (const Kind of [TcpListener, UdpSocket, Socket, { bind: Socket.listen }]) {
      const { localAddress } = use(await Kind.bind({ port: 0, reusePort: true }));
      assert.deepEqual(use(await Kind.bind({ ...localAddress, reusePort: true })).localAddress, localAddress);
    }
  },
  { skip: unlessLinux },
);

test('give way to the second argument, where it has a value', async ({ use }) => {
  const { localAddress } = use(await TcpListener.bind());
  const address = { ...localAddress, noDelay: true, keepAlive: true };
  const stream = use(await TcpStream.connect(address, { noDelay: false, keepAlive: undefined }));
  assert.deepEqual([stream.noDelay, stream.keepAlive], [false, true]);
});

test('cancel every bind and connect', async () => {
  const signal = AbortSignal.abort(new Error('stop'));
  const ip = { port: 1, signal };
  const unix = { path: 'no-such-folder/socket', signal };
  for (const Kind of [TcpListener, UdpSocket]) await assert.rejects(Kind.bind({ signal }), /stop/);
  for (const Kind of [TcpStream, UdpSocket]) await assert.rejects(Kind.connect(ip), /stop/);
  if (process.platform === 'win32') return;
  for (const Kind of [UnixListener, UnixSeqpacketListener, UnixDatagram])
    await assert.rejects(Kind.bind(unix), /stop/);
  for (const Kind of [UnixStream, UnixSeqpacket, UnixDatagram])
    await assert.rejects(Kind.connect(unix), /stop/);
});

test.run();
