// The restart example under load, for its quick test and its long one.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../harness/range.ts';
import { startExample } from './start-example.ts';

export const unlessPosix = process.platform === 'win32' && 'needs signals and inherited sockets';

/** Restarts the server `restarts` times while clients of `node:net` send requests. Each must get its own reply. */
export async function restartUnderLoad(context, restarts) {
  const { child, printed, finished } = startExample(context, 'restart/main');
  const port = Number((await printed(/port (\d+)/))[1]);
  const servers = new Set();
  const failures = [];
  let requests = 0;
  let running = true;
  context.defer(() => {
    running = false;
  });

  async function request(beforeSending) {
    const id = requests++;
    const socket = connect(port, '127.0.0.1');
    const reading = text(socket).catch(String);
    await beforeSending();
    socket.write(`request ${id}\n`);
    const reply = await reading;
    const [, server] = reply.match(new RegExp(`^REQUEST ${id} from (\\d+)\n$`)) ?? [];
    if (server) servers.add(server);
    else failures.push(`${id}: ${reply || 'no reply'}`);
  }

  // The clients that dawdle are sure to have a connection with no request yet when a server stops.
  const clients = range(8).map(async (index) => {
    while (running) await request(() => index > 0 && sleep(5 * index));
  });
  for (let count = 1; count <= restarts; count++) {
    child.kill('SIGHUP');
    const [, server] = await printed(new RegExp(`(?:restarted as (\\d+)\n){${count}}`));
    while (!servers.has(server) && failures.length === 0) await request(() => {});
  }
  running = false;
  await Promise.all(clients);
  assert.deepEqual(failures, []);
  assert.equal(servers.size, restarts + 1);

  // The output closes only when every server has exited too.
  child.kill('SIGTERM');
  const { code, stderr } = await finished;
  assert.deepEqual([code, stderr], [0, '']);
  return requests;
}
