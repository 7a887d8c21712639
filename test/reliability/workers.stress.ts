import assert from 'node:assert/strict';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { onZeromqDriver } from '../zmq/sockets.ts';

const test = suite('workers');

// Workers are slow to start, so only the run under sanitizers asks for 200.
const COUNT = Number(process.env.TEST_WORKERS ?? 8);

test(
  `${COUNT} that are terminated with TCP, ZeroMQ and channel operations pending leave nothing open`,
  async (context) => {
    const args = ['reliability/programs/terminated-workers.js', COUNT];
    const { code, signal, stdout, stderr } = await start(context, process.execPath, args).finished;
    assert.equal(signal ?? code, 0, stderr);
    assert.equal(stdout, `terminated ${COUNT}\n`);
  },
  {
    timeout: 20_000 + 1000 * COUNT,
    skip: unlessLinux || (onZeromqDriver && "zeromq's own addon can abort a worker's termination"),
  },
);

test.run();
