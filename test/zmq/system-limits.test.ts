import assert from 'node:assert/strict';
import { getPriority } from 'node:os';
import * as zmq from '@edgewise/zmq';
import v5 from '@edgewise/zmq/v5-compat';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked, open, take } from './sockets.ts';
import { openV5 } from './v5-sockets.ts';

const test = suite('zmq options that the system limits');

const onLinux = { skip: process.platform !== 'linux' && 'these are the limits of Linux' };

test(
  'a value that the system would refuse throws, and the option keeps its value',
  (context) => {
    const socket = open(context, zmq.Push);
    for (const [name, values] of Object.entries({
      tcpKeepaliveIdle: [0, 32_768, 60_000],
      tcpKeepaliveInterval: [0, 32_768],
      tcpKeepaliveCount: [0, 128],
      multicastHops: [256],
      typeOfService: [256],
    })) {
      const before = socket[name];
      for (const value of values) {
        assert.throws(() => Object.assign(socket, { [name]: value }), {
          name: 'RangeError',
          message: RegExp(name),
        });
      }
      assert.equal(socket[name], before);
    }
    assert.throws(() => new zmq.Pull({ interface: 'nowhere0' }), {
      code: /^(ENODEV|ENOTSUP)$/,
      message: /nowhere0/,
    });
    assert.throws(() => new zmq.Pull({ tcpKeepaliveIdle: 60_000 }), /seconds/);
    assert.throws(() => openV5(context, 'push').setsockopt(v5.ZMQ_TCP_KEEPALIVE_IDLE, 60_000), /seconds/);
  },
  onLinux,
);

test(
  'the values at each limit make a connection',
  async (context) => {
    for (const [time, count] of [
      [1, 1],
      [32_767, 127],
      [-1, -1],
    ]) {
      const times = { tcpKeepaliveIdle: time, tcpKeepaliveInterval: time };
      const options = {
        tcpKeepalive: 1,
        ...times,
        tcpKeepaliveCount: count,
        typeOfService: 255,
      };
      const both = { address: ANY_PORT, server: options, client: options };
      const [pull, push] = await linked(context, zmq.Pull, zmq.Push, both);
      await push.send('through');
      assert.deepEqual(await take(pull, 1), ['through']);
    }
  },
  onLinux,
);

test(
  'a threadPriority is either granted or refused with an error, and the caller keeps its own',
  (context) => {
    const before = getPriority();
    try {
      open(context, zmq.Pull, { context: new zmq.Context({ threadPriority: 1 }) });
    } catch (error) {
      assert.equal(error.code, 'EPERM');
    }
    assert.equal(getPriority(), before);
  },
  onLinux,
);

test.run();
