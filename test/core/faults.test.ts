// Core in a process that is having a hard time.
import assert from 'node:assert/strict';
import { runScript, start, startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { notLinux } from './fixtures.ts';

const test = suite('core under faults');
const linux = { skip: notLinux };

test(
  'workers end with polls pending, and leave nothing open or non-blocking',
  async (context) => {
    const worker = `
    import { parentPort, workerData } from 'node:worker_threads';
    const { Events, Fd, Poll, Ready, Socket, Timer } = await import(workerData.core);
    const poll = new Poll();
    const [left, right] = Socket.pair();
    const timer = new Timer();
    timer.set(1e9, 0);
    Fd.borrow(workerData.fd);
    poll.register(timer, 0, Ready.READABLE);
    poll.register({ fd: right.fd }, 1, Ready.READABLE);
    poll.register(left, 2, workerData.style === 'busy' ? Ready.WRITABLE : Ready.READABLE, { mode: 'level' });
    await poll.poll(new Events(), { timeout: 0 });
    parentPort.postMessage(0);
    if (workerData.style === 'blocked') poll.pollSync(new Events());
    for (;;) await poll.poll(new Events());`;
    // The main thread never loads the addon, so the last worker to end could unload it.
    const output = await runScript(
      context,
      `import { once } from 'node:events';
     import { constants, openSync, readdirSync, readFileSync } from 'node:fs';
     import { Worker } from 'node:worker_threads';
     const fd = openSync('/dev/null');
     const url = new URL('data:text/javascript,' + ${JSON.stringify(encodeURIComponent(worker))});
     async function begin(style) {
       const workerData = { style, fd, core: import.meta.resolve('@edgewise/core') };
       const worker = new Worker(url, { workerData, execArgv: [] });
       await once(worker, 'message');
       return worker;
     }
     const counts = new Set();
     for (const style of ['idle', 'busy', 'blocked']) {
       await (await begin(style)).terminate();
       counts.add(readdirSync('/proc/self/fd').length);
     }
     const flags = parseInt(readFileSync('/proc/self/fdinfo/' + fd, 'utf8').match(/flags:\\s*(\\d+)/)[1], 8);
     console.log(counts.size, flags & constants.O_NONBLOCK);
     await begin('blocked');
     process.exit();`,
    );
    assert.equal(output, '1 0');
  },
  linux,
);

test('a storm of signals neither ends pollSync early nor stretches it for ever', async (context) => {
  const { child, printed } = startScript(
    context,
    `import { Events, Fd, Poll, Ready } from '@edgewise/core';
     let signals = 0;
     process.on('SIGUSR2', () => signals++);
     const poll = new Poll();
     const events = new Events();
     poll.register(Fd.borrow(0), 7, Ready.READABLE);
     console.log('ready');
     while (signals === 0) await poll.poll(events, { timeout: 1 });
     const began = performance.now();
     console.log('timed', poll.pollSync(events, 60), performance.now() - began >= 60);
     console.log('woken', poll.pollSync(events), events.token(0));
     setInterval(() => {}, 1000);`,
  );
  await printed(/ready/);
  const storm = setInterval(() => child.kill('SIGUSR2'), 1);
  context.defer(() => clearInterval(storm));
  assert.equal((await printed(/timed (.*)\n/))[1], '0 true');
  child.stdin.write('x');
  assert.equal((await printed(/woken (.*)\n/))[1], '1 7');
});

test(
  'at the descriptor limit nothing spins, and nothing is stranded or dropped in silence',
  async (context) => {
    const script = `
    import assert from 'node:assert/strict';
    import { closeSync } from 'node:fs';
    import { channel, EventLoop, Events, Poll, pipe, Ready, Socket } from '@edgewise/core';
    const poll = new Poll();
    const events = new Events();
    const listener = Socket.listen();
    const client = Socket.connect(listener.localAddress);
    const [left, right] = Socket.pair();
    left.sendMessage('x', { fds: [left] });
    poll.register(listener, 1, Ready.READABLE);
    await poll.poll(events);
    const hoard = [];
    assert.throws(() => { for (let i = 0; i < 200; i++) hoard.push(left.dup()); }, { code: 'EMFILE' });
    for (const make of [pipe, Socket.pair, Socket.bind, () => listener.accept()]) {
      assert.throws(make, { code: 'EMFILE' });
    }
    assert.equal(right.receiveMessage(Buffer.alloc(1)).fdsTruncated, true);
    assert.equal(await poll.poll(events, { timeout: 5 }), 0);
    hoard.pop().close();
    assert.deepEqual(listener.accept().peerAddress, client.localAddress);

    // A registration that can no longer be removed is dropped by moving to a new epoll descriptor, if one can be had.
    hoard.pop().close();
    hoard.pop().close();
    const bare = { fd: right.dup().release() };
    poll.register(bare, 2, Ready.READABLE);
    closeSync(bare.fd);
    poll.deregister(bare);
    assert.throws(() => { for (;;) hoard.push(left.dup()); }, { code: 'EMFILE' });
    left.write('y');
    assert.equal(await poll.poll(events, { timeout: 5 }), 0);
    poll.register(right, 3, Ready.READABLE);
    assert.deepEqual([await poll.poll(events), events.token(0)], [1, 3]);

    // What needs several descriptors gives back those that it got.
    for (const make of [channel, () => [new EventLoop()]]) {
      for (let free = 1, made; !made; free++) {
        for (let i = 0; i < free; i++) hoard.pop().close();
        try {
          made = make();
        } catch (error) {
          assert.equal(error.code, 'EMFILE');
        }
        for (const each of made ?? []) each.close();
        for (let i = 0; i < free; i++) hoard.push(left.dup());
      }
    }`;
    const args = ['-c', 'ulimit -n 128; exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { code, stderr } = await start(context, 'sh', args).finished;
    assert.equal(code, 0, stderr);
  },
  linux,
);

test('a watched descriptor that is closed behind the back of libuv does not abort', async (context) => {
  const output = await runScript(
    context,
    `import { closeSync, openSync } from 'node:fs';
     import { setTimeout as sleep } from 'node:timers/promises';
     import { Events, Poll, pipe, Ready } from '@edgewise/core';
     import { loadAddon, packageFolder } from '@edgewise/core/internal';
     const native = loadAddon(packageFolder('@edgewise/core', import.meta.resolve('@edgewise/core')));
     const kept = [];
     // The last leaves the number to a file that cannot be watched.
     for (const close of [native.close, closeSync, (fd) => closeSync(fd) ?? openSync('/dev/null')]) {
       for (const started of [false, true]) {
         kept.push(pipe(), pipe());
         const [[raw], [owned]] = kept.slice(-2);
         const poll = new Poll();
         const watcher = native.watcherOpen(raw.fd, () => {});
         native.watcherWatch(watcher, Ready.READABLE);
         poll.register(owned, 1, Ready.READABLE);
         if (started) await sleep(1);
         close(raw.fd);
         close(owned.fd);
         native.watcherWatch(watcher, Ready.WRITABLE);
         await poll.poll(new Events(), { timeout: 1 });
         native.watcherClose(watcher);
         poll.close();
       }
     }
     console.log('alive');`,
  );
  assert.equal(output, 'alive');
});

test.run();
