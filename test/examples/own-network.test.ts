import assert from 'node:assert/strict';
import { enterOwnNetwork, ip, unlessTun } from '../evented/own-network.ts';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const skip = enterOwnNetwork(import.meta.url);
const test = suite('examples that need a network of their own');

async function assertAnswers(context, host) {
  const { code, stdout, stderr } = await startExample(context, 'ping', host).finished;
  assert.equal(code, 0, stdout + stderr);
  assert.equal(stdout.replace(/ in .* ms/g, ''), [1, 2, 3].map((n) => `reply ${n} from ${host}\n`).join(''));
}

test('ping gets its replies', (context) => assertAnswers(context, '127.0.0.1'), { skip });

test(
  'the TUN device answers ping',
  async (context) => {
    await startExample(context, 'tun-responder').printed(/answering on tun0\n/);
    await assertAnswers(context, '192.0.2.77');
  },
  { skip: skip || unlessTun() },
);

test(
  'the netlink watcher prints an address that comes and goes',
  async (context) => {
    const { printed } = startExample(context, 'netlink-addresses');
    await printed(/watching\n/);
    for (const change of ['add', 'delete']) ip(`address ${change} 203.0.113.5/24 dev lo`);
    await printed(/^added 203.0.113.5\/24 on lo\nremoved 203.0.113.5\/24 on lo\n/m);
  },
  { skip },
);

test.run();
