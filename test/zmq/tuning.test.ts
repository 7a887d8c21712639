// The settings that Edgewise gives libzmq for speed must harm no program.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { runScript, startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT } from './sockets.ts';

const test = suite('zmq tuning');

const skip = process.platform !== 'linux' && 'needs Linux';

test(
  'a frame that is kept does not keep the buffer that it was read into',
  async (context) => {
    const script = `
      import { Pull, Push } from '@edgewise/zmq';
      const [pull, push] = [new Pull(), new Push()];
      await pull.bind('${ANY_PORT}');
      push.connect(pull.lastEndpoint);
      const [frames, kept] = [Array(6).fill(Buffer.alloc(9000, 1)), []];
      async function residentAfter(rounds) {
        for (let i = 1; i <= rounds; i++) {
          await push.send(frames);
          kept.push((await pull.receive())[0]);
          if (i % 100 > 0) continue;
          gc();
          await new Promise(setImmediate);
        }
        return process.memoryUsage.rss();
      }
      const before = await residentAfter(200);
      console.log(((await residentAfter(600)) - before) / 600);`;
    const each = Number(await runScript(context, script));
    assert.ok(each < 30_000, `${each} bytes for each frame of 9,000`);
  },
  { skip: skip || (process.env.LD_PRELOAD && 'a sanitizer holds on to freed memory') },
);

test(
  'a scheduling policy that the process is given while it runs is kept, and passed on',
  async (context) => {
    const script = `
      import { execFileSync } from 'node:child_process';
      import { readdirSync, readFileSync } from 'node:fs';
      import { Context, Push } from '@edgewise/zmq';
      const tasks = () => readdirSync('/proc/self/task');
      const policyOf = (task) => readFileSync('/proc/self/task/' + task + '/stat', 'utf8').split(' ')[40];
      const sockets = [new Push()];
      execFileSync('chrt', ['--idle', '-p', '0', String(process.pid)]);
      const earlier = tasks();
      sockets.push(new Push({ context: new Context() }));
      const named = (task) => readFileSync('/proc/self/task/' + task + '/comm', 'utf8').includes('ZMQbg');
      const started = () => tasks().filter((task) => !earlier.includes(task) && named(task));
      // Each of libzmq's two threads names itself once it has applied its policy.
      while (started().length < 2) await new Promise((resolve) => setTimeout(resolve, 1));
      console.log(policyOf(process.pid), ...started().map(policyOf));
      // An idle process may wait long for a processor, so it does no more.
      process.kill(process.pid, 'SIGKILL');`;
    const { stdout } = await startScript(context, script).finished;
    assert.equal(stdout.trim(), '5 5 5');
  },
  { skip: skip || (spawnSync('chrt', ['--version']).error && 'needs chrt') },
);

test.run();
