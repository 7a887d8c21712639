// What takes a process of its own: a low descriptor limit, a network namespace, collection and exit.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { runScript, start, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('sockets in a process');

/** Runs a module after a shell command, and returns the JSON that it prints. */
async function runAfter(context, [command, ...args], setUp, source) {
  const script = `${setUp} && exec "$0" --input-type=module -e "$1"`;
  const { code, stdout, stderr } = await start(context, command, [
    ...args,
    '-c',
    script,
    process.execPath,
    source,
  ]).finished;
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}

test(
  'outlasts the descriptor limit, without spinning or stranding the backlog',
  async (context) => {
    const { attempts, elapsed, ...result } = await runAfter(
      context,
      ['sh'],
      // Node's loader opens all the modules of a package at once.
      'ulimit -n 512',
      `
    import { closeSync, openSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { Socket } from '@edgewise/core';
    import { TcpListener, TcpStream, UnixDatagram, UnixStream } from '@edgewise/evented';
    const heard = [];
    const listener = await TcpListener.bind({}, { onError: ({ code }) => heard.push(code) });
    const clients = [];
    for (let i = 0; i < 3; i++) clients.push(await TcpStream.connect(listener.localAddress));
    const [a, b] = UnixStream.pair();
    await a.sendFds('bytes', [listener]);
    const [c, d] = UnixDatagram.pair();
    await c.send({ data: 'bytes', fds: [listener] });
    const hogs = [];
    try {
      for (;;) hogs.push(openSync('/dev/null'));
    } catch {}

    let attempts = 0;
    const { accept } = Socket.prototype;
    Socket.prototype.accept = function () {
      attempts++;
      return accept.call(this);
    };
    const started = performance.now();
    const accepted = [];
    const loop = (async () => {
      for await (const stream of listener) if (accepted.push(stream) === clients.length) break;
    })();
    const connect = await TcpStream.connect(listener.localAddress).catch(({ code }) => code);
    const passed = [await b.receiveFds().catch(({ code }) => code), String(await b.read())];
    passed.push((await d.receive()).fdsTruncated);
    await sleep(100);
    const early = accepted.length;
    for (const fd of hogs) closeSync(fd);
    await loop;
    const elapsed = performance.now() - started;
    console.log(JSON.stringify({ attempts, elapsed, heard, connect, passed, early, late: accepted.length }));
  `,
    );
    assert.deepEqual(result, {
      heard: ['EMFILE'],
      connect: 'EMFILE',
      passed: ['EMFILE', 'bytes', true],
      early: 0,
      late: 3,
    });
    assert.ok(attempts < 20 + elapsed / 50, `${attempts} attempts in ${elapsed} ms`);
  },
  { skip: process.platform !== 'linux' && 'needs Linux' },
);

test(
  'multicasts and broadcasts',
  async (context) => {
    const result = await runAfter(
      context,
      ['unshare', '-rn', 'sh'],
      'ip link set lo up',
      `
    import { UdpSocket } from '@edgewise/evented';
    const receiver = await UdpSocket.bind({ host: '0.0.0.0' });
    const sender = await UdpSocket.bind();
    const { port } = receiver.localAddress;
    const group = { host: '239.1.2.3', port };
    const everyone = { host: '127.255.255.255', port };
    sender.setMulticastInterface('127.0.0.1');
    await sender.sendTo('too early', group);
    receiver.joinMulticast(group.host, '127.0.0.1');
    await sender.sendTo('member', group);
    const result = [String((await receiver.receive()).data)];
    receiver.leaveMulticast(group.host, '127.0.0.1');
    await sender.sendTo('too late', group);
    result.push(await sender.sendTo('forbidden', everyone).catch(({ code }) => code));
    sender.broadcast = true;
    await sender.sendTo('everyone', everyone);
    result.push(String((await receiver.receive()).data));
    console.log(JSON.stringify(result));
  `,
    );
    assert.deepEqual(result, ['member', 'EACCES', 'everyone']);
  },
  { skip: spawnSync('unshare', ['-rn', 'ip', 'link']).status !== 0 && 'needs ip and network namespaces' },
);

test(
  'removes socket files on collection and at exit, and exits when nothing is awaited',
  async (context) => {
    const folder = temporaryFolder(context);
    const output = await runScript(
      context,
      `
    import { existsSync } from 'node:fs';
    import { setImmediate as turn } from 'node:timers/promises';
    import { TcpListener, UdpSocket, UnixDatagram, UnixListener } from '@edgewise/evented';
    process.chdir(${JSON.stringify(folder)});
    await (async () => void (await UnixListener.bind({ path: 'dropped' })))();
    globalThis.kept = [
      await UnixListener.bind({ path: 'listener' }),
      await UnixDatagram.bind({ path: 'datagram' }),
      await TcpListener.bind(),
      await UdpSocket.bind(),
    ];
    for (const handle of kept) handle.unref().receive();
    for (let i = 0; i < 100 && existsSync('dropped'); i++) await turn(gc());
    console.log(existsSync('dropped'), existsSync('listener'), existsSync('datagram'));
    process.chdir('/');
  `,
    );
    assert.equal(output, 'false true true');
    assert.deepEqual(readdirSync(folder), []);
  },
  { skip: process.platform === 'win32' && 'needs Unix sockets' },
);

test(
  'a socket that is standard output can be ended, and stdin() closes with the owner of its descriptor',
  async (context) => {
    const { child, finished } = startScript(
      context,
      `import { Fd } from '@edgewise/core';
       import { stdin, stdout } from '@edgewise/evented';
       const owner = Fd.adopt(0);
       const input = stdin();
       await stdout().end('last');
       await input.read();
       owner.close();
       console.error(input.closed);`,
    );
    await once(child.stdout, 'end');
    child.stdin.write('go on');
    const { stdout, stderr } = await finished;
    assert.deepEqual([stdout, stderr], ['last', 'true\n']);
  },
  { skip: process.platform === 'win32' && 'needs Unix sockets' },
);

test.run();
