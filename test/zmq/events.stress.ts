import assert from 'node:assert/strict';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { onZeromqDriver } from './sockets.ts';

const test = suite('zmq events in great numbers');

test(
  'of the events that nobody takes, the newest 100,000 are kept',
  async (context) => {
    const script = `
      import { Pull } from '@edgewise/zmq';
      process.removeAllListeners('warning').on('warning', ({ code }) => console.log(code));
      Error.stackTraceLimit = 0;
      const socket = new Pull();
      const { events } = socket;
      // Each of these fails at once, with an event that has its number.
      for (let i = 0; i < 100_010; i++) try { socket.bindSync('tcp://' + i); } catch {}
      const alive = setInterval(() => {}, 1000);
      await new Promise((resolve) => process.once('warning', resolve));
      clearInterval(alive);
      console.log((await events.receive()).address);
      socket.close();`;
    const output = await runScript(context, script);
    assert.deepEqual(output.split(/\s+/), ['EDGEWISE_ZMQ_EVENTS_DROPPED', '10']);
  },
  { skip: onZeromqDriver && "zeromq's monitor blocks when it is full" },
);

test.run();
