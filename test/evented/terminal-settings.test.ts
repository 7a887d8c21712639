import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { setImmediate as turn } from 'node:timers/promises';
import * as core from '@edgewise/core';
import { ByteStream, configureTerminal, ioctl, PollEvented, pipe, WOULD_BLOCK } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';
import { FIONREAD, openPty, TIOCGPTN } from './device-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite('ioctl and configureTerminal');
const linux = (name, body) => test(name, body, { skip: unlessLinux });

const [TCGETS, TCGETS2, TIOCGWINSZ, TIOCSWINSZ, TIOCGPTPEER] = [0x5401, 0x802c542a, 0x5413, 0x5414, 0x5441];

function openLine(context) {
  const { master, path } = openPty(context);
  const line = context.use(ByteStream.open(path, 'r+'));
  const stty = (flag = '-a') => String(execFileSync('stty', ['-F', path, flag]));
  return { master, line, stty };
}

linux('ioctl passes bytes both ways and numbers, and returns the result', (context) => {
  const { master, line } = openLine(context);
  ioctl(master, TIOCSWINSZ, Buffer.of(24, 0, 80, 0, 0, 0, 0, 0));
  const memory = Buffer.alloc(12, 7);
  assert.equal(core.ioctl(line.fd, TIOCGWINSZ, memory.subarray(1, 11)), 0);
  assert.deepEqual([...memory], [7, 24, 0, 80, 0, 0, 0, 0, 0, 7, 7, 7]);
  const peer = context.use(core.Fd.adopt(ioctl(master, TIOCGPTPEER, 0o402)));
  assert.equal(peer.write('x'), 1);
  assert.equal(ioctl(master, TIOCGPTN | 0, Buffer.alloc(4)), 0);
});

linux('ioctl never writes past the end of the array', (context) => {
  const { line } = openLine(context);
  // This request is older than the sizes in their numbers, and fills 36 bytes.
  for (const length of [0, 1, 8, 35]) {
    const memory = Buffer.alloc(64, 7);
    const refusal = { code: 'EFAULT', syscall: 'ioctl', message: /past the end of "argument".*0x5401/ };
    assert.throws(() => ioctl(line, TCGETS, memory.subarray(0, length)), refusal);
    assert.deepEqual(memory, Buffer.alloc(64, 7));
  }
  assert.equal(ioctl(line, TCGETS, Buffer.alloc(36)), 0);
  assert.throws(() => ioctl(line, TCGETS), { code: 'EFAULT' });
  assert.throws(() => ioctl(line, TCGETS2, Buffer.alloc(43)), {
    name: 'RangeError',
    message: /"argument.* 44/,
  });
});

linux('an operation that makes an ioctl and then waits does not spin', async ({ use }) => {
  const [reader, writer] = core.pipe().map(use);
  const count = Buffer.alloc(4);
  let attempts = 0;
  const waiting = use(new PollEvented(reader)).readWith(() => {
    attempts++;
    ioctl(reader, FIONREAD, count);
    return count[0] < 2 ? WOULD_BLOCK : count[0];
  });
  writer.write('a');
  for (let i = 0; i < 20; i++) await turn();
  // The libuv selector reports a source again for as long as it has data.
  if (core.selector === 'epoll') assert.equal(attempts, 1);
  writer.write('b');
  assert.equal(await waiting, 2);
});

linux('both refuse what is wrong, by name or with the reason', ({ use }) => {
  const [reader, closed] = pipe().map(use);
  closed.close();
  assert.throws(() => ioctl(reader, TCGETS, Buffer.alloc(64)), { code: 'ENOTTY' });
  assert.throws(() => configureTerminal(reader, {}), { code: 'ENOTTY' });
  assert.throws(() => ioctl(closed, FIONREAD), { code: 'EBADF' });
  assert.throws(() => configureTerminal(closed, {}), { code: 'EBADF' });
  assert.throws(() => ioctl('3', FIONREAD), { name: 'TypeError', message: /"source"/ });
  assert.throws(() => ioctl(reader, 2 ** 32), { name: 'RangeError', message: /"request"/ });
  assert.throws(() => ioctl(reader, FIONREAD, new Int32Array(1)), {
    name: 'TypeError',
    message: /"argument"/,
  });
  const wrong = { raw: 1, baudRate: 0, dataBits: 9, stopBits: 1.5, parity: 'mark', flowControl: true };
  for (const [name, value] of Object.entries(wrong)) {
    assert.throws(() => configureTerminal(reader, { [name]: value }), { message: new RegExp(`^"${name}"`) });
  }
  assert.throws(() => configureTerminal(reader, { raw: true, baudrate: 9600 }), {
    name: 'TypeError',
    message: /^"baudrate" must be left out, as the only settings are raw, baudRate, /,
  });
});

linux(
  'a raw line passes every byte both ways, and wakes a read that waited for a whole line',
  async (context) => {
    const { master, line } = openLine(context);
    const first = line.readExact(1);
    await master.write('a');
    assert.equal(String(await master.readExact(1)), 'a');
    configureTerminal(line, { raw: true });
    assert.equal(String(await first), 'a');

    const bytes = Buffer.from(Array.from({ length: 256 }, (_, i) => i));
    await master.write(bytes);
    assert.deepEqual(await line.readExact(256), bytes);
    await line.write(bytes);
    assert.deepEqual(await master.readExact(256), bytes);

    configureTerminal(line, { raw: false });
    await master.write('b\r');
    assert.equal(String(await line.receive()), 'b\n');
    assert.equal(String(await master.readExact(3)), 'b\r\n');
  },
);

linux('stty sees the settings, and what is left out stays', (context) => {
  const { line, stty } = openLine(context);
  configureTerminal(line, { baudRate: 115_200, stopBits: 2, flowControl: 'software' });
  assert.match(stty(), /^speed 115200 baud.* cstopb .* -crtscts.* ixon ixoff.* icanon /s);
  configureTerminal(line, { raw: true, dataBits: 8, parity: 'none' });
  assert.match(stty(), /^speed 115200 baud.* cstopb .* ixon ixoff.* -icanon /s);
  configureTerminal(line, { baudRate: 9600, stopBits: 1, flowControl: 'hardware' });
  assert.match(stty(), /^speed 9600 baud.* -cstopb .* crtscts.* -ixon -ixoff.* -icanon /s);
});

linux('takes any baud rate, and keeps it through a later call', (context) => {
  const { line } = openLine(context);
  const state = Buffer.alloc(44);
  for (const baudRate of [50, 31_250, 38_400, 57_600, 250_000, 4_000_000, 12_000_000]) {
    configureTerminal(line, { baudRate });
    configureTerminal(line, { raw: true });
    ioctl(line, TCGETS2, state);
    assert.deepEqual([state.readUInt32LE(36), state.readUInt32LE(40)], [baudRate, baudRate]);
  }
});

linux('names the settings that the device ignores, and then changes none', (context) => {
  const { line, stty } = openLine(context);
  const before = stty('-g');
  assert.throws(() => configureTerminal(line, { raw: true, baudRate: 300, dataBits: 7, parity: 'odd' }), {
    code: 'EINVAL',
    message: /did not take dataBits 7 \(it has 8\) or parity 'odd' \(it has 'none'\)/,
  });
  assert.equal(stty('-g'), before);
});

linux('both work in a worker', async (context) => {
  const { master, path } = openPty(context);
  ioctl(master, TIOCSWINSZ, Buffer.alloc(8, 9));
  const { message } = startWorker(
    context,
    `const line = evented.ByteStream.open(workerData, 'r+');
     evented.configureTerminal(line, { raw: true });
     const size = Buffer.alloc(8);
     evented.ioctl(line, ${TIOCGWINSZ}, size);
     parentPort.postMessage(size[0]);
     await line.write(await line.receive());`,
    path,
  );
  assert.equal(await message(), 9);
  await master.write('\r');
  assert.equal(String(await master.receive()), '\r');
});

test.run();
