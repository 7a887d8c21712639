import assert from 'node:assert/strict';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TcpListener, TcpStream, UnixDatagram } from '@edgewise/evented';
import { Subscriber } from '@edgewise/zmq';
import { openPty } from '../evented/device-fixtures.ts';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { exampleArguments, startExample } from './start-example.ts';

const test = suite('device examples');
const linux = (name, body) => test(name, body, { skip: unlessLinux });

linux('the serial publisher outlives an unplugged device, and publishes no half record', async (context) => {
  const device = join(temporaryFolder(context), 'ttyUSB0');
  function plug() {
    const { master, path } = openPty(context);
    symlinkSync(path, device);
    return master;
  }
  let master = plug();
  const { printed } = startExample(context, 'serial-publisher', device);
  const [, address] = await printed(/publishing on (\S+)\nreading/);
  const subscriber = context.use(new Subscriber({ linger: 0 }));
  subscriber.connect(address);
  subscriber.subscribe();

  // A publisher drops what it sends before the subscription has reached it.
  do await master.write('probe=1\n');
  while (!(await subscriber.receive({ timeout: 50 }).catch(() => false)));
  async function next() {
    for await (const frames of subscriber) if (String(frames[0]) !== 'probe') return frames.map(String);
  }

  await master.write('noise\r\ntemperature=21.5\r\ntemperature=2');
  assert.deepEqual(await next(), ['temperature', '21.5']);
  rmSync(device);
  master.close();
  master = plug();
  await printed(/reading .*reading /s);
  await master.write('humidity=40\r\n');
  assert.deepEqual(await next(), ['humidity', '40']);
});

linux(
  'a child under a pseudo-terminal has its size and its input, and loses no output at exit',
  async (context) => {
    const script = 'stty size </dev/tty; read name; echo "hello $name"; seq 50000; exit 3';
    const { child, printed, finished } = startExample(context, 'pty-child', 'sh', '-c', script);
    await printed(/^30 100\r\n/);
    child.stdin.write('you\n');
    const { code, stdout, stderr } = await finished;
    const numbers = Array.from({ length: 50_000 }, (_, i) => i + 1);
    assert.equal(code, 3, stderr);
    assert.ok(stdout === ['30 100', 'you', 'hello you', ...numbers, ''].join('\r\n'), stdout.slice(-100));
  },
);

linux(
  'the systemd service says that it is ready, serves a client that came early, and stops',
  async (context) => {
    const name = join(temporaryFolder(context), 'notify');
    const manager = context.use(await UnixDatagram.bind({ path: `\0${name}` }));
    const listener = context.use(await TcpListener.bind());
    const client = context.use(await TcpStream.connect(listener.localAddress));
    await client.end('early');
    const command = [
      '-c',
      'LISTEN_PID=$$ exec "$@"',
      'sh',
      process.execPath,
      ...exampleArguments('systemd-service'),
    ];
    const { child, finished } = start(context, 'sh', command, {
      env: { ...process.env, LISTEN_FDS: '1', NOTIFY_SOCKET: `@${name}` },
      stdio: ['ignore', 'pipe', 'pipe', listener.fd],
    });
    assert.equal(String((await manager.receive()).data), 'READY=1');
    assert.equal(String(await client.readToEnd()), 'early');
    child.kill('SIGTERM');
    assert.equal(String((await manager.receive()).data), 'STOPPING=1');
    assert.equal((await finished).code, 0);
  },
);

linux('the inotify example names each file that is written', async (context) => {
  const folder = temporaryFolder(context);
  const { printed } = startExample(context, 'inotify', folder);
  await printed(/watching/);
  const names = ['a', 'sixteen-letters!', 'z'.repeat(200)];
  for (const name of names) writeFileSync(join(folder, name), '');
  await printed(new RegExp(names.map((name) => `written: ${name}\n`).join('')));
});

test.run();
