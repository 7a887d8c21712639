import assert from 'node:assert/strict';
import { Socket } from '@edgewise/core';
import { TcpStream } from '@edgewise/evented';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { restartUnderLoad, unlessPosix } from './restarting.ts';
import { startExample } from './start-example.ts';

const test = suite('the examples for production');

test('a restart under load loses no request', (context) => restartUnderLoad(context, 2), {
  skip: unlessPosix,
});

test(
  'processes of a cluster share the connections to one port',
  async (context) => {
    // A socket that does not listen gets no connections, and keeps other tests off the port.
    const reserved = context.use(Socket.create('IPv4'));
    reserved.reusePort = true;
    reserved.bind({});
    const address = reserved.localAddress;
    const { printed } = startExample(context, 'cluster', address.port, 2);
    const [, ...processes] = await printed(/(\d+) is listening\n(\d+) is listening/);
    const greetings = new Set();
    for (let i = 0; i < 100 && greetings.size < 2; i++)
      greetings.add(String(await context.use(await TcpStream.connect(address)).readToEnd()));
    assert.deepEqual(greetings, new Set(processes.map((pid) => `hello from ${pid}\n`)));
  },
  { skip: unlessLinux },
);

test.run();
