import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ByteStream, lines } from '@edgewise/evented';
import { runScript, start, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { makeFifos } from './stream-fixtures.ts';

const test = suite('FIFOs, terminals and standard streams');

const needsProc = { skip: !existsSync('/proc/self/fdinfo') && 'needs /proc' };
const PYTHON = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';
const needsPty = { skip: spawnSync(PYTHON, ['-S', '-c', 'import pty']).status !== 0 && 'needs python3' };

function isNonBlocking(fd) {
  const [, flags] = readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8').match(/flags:\s+(\d+)/);
  return (Number.parseInt(flags, 8) & constants.O_NONBLOCK) !== 0;
}

const SHOUT = `
  import { lines, stderr, stdin, stdout } from '@edgewise/evented';
  for await (const line of stdin().framed(lines())) await stdout().write(line.toUpperCase() + '\\n');
  await stderr().write('done');
`;

test('a FIFO with no writer yet is not at its end', async (context) => {
  const [path] = makeFifos(context, 1);
  assert.throws(() => ByteStream.open(path, 'w'), { code: 'ENXIO', message: /no reader/ });
  const reader = context.use(ByteStream.open(path));
  await assert.rejects(reader.read({ timeout: 5 }), { code: 'ETIMEDOUT' });
  writeFileSync(path, 'hello');
  assert.equal(String(await reader.readToEnd()), 'hello');
});

test('a FIFO opened with r+ outlives its writers', async (context) => {
  const [path] = makeFifos(context, 1);
  const reader = context.use(ByteStream.open(path, 'r+')).framed(lines());
  for (const line of ['one', 'two']) {
    writeFileSync(path, `${line}\n`);
    assert.equal(await reader.receive(), line);
    await assert.rejects(reader.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
  }
});

test(
  'a thousand idle FIFOs take no thread',
  async (context) => {
    const paths = makeFifos(context, 1000);
    const threads = readdirSync('/proc/self/task').length;
    const reads = paths.map((path) => context.use(ByteStream.open(path)).readToEnd());
    // This would never return if they held the threads of the pool.
    await stat(paths[0]);
    assert.ok(readdirSync('/proc/self/task').length <= threads + Number(process.env.UV_THREADPOOL_SIZE ?? 4));
    for (const path of paths) writeFileSync(path, path);
    assert.deepEqual((await Promise.all(reads)).map(String), paths);
  },
  needsProc,
);

test('standard streams may be sockets', async (context) => {
  const { child, finished } = startScript(context, SHOUT);
  child.stdin.end('a\nb');
  assert.deepEqual(await finished, { code: 0, signal: null, stdout: 'A\nB\n', stderr: 'done' });
});

test('standard streams may be files and /dev/null', async (context) => {
  const [from, to] = ['from', 'to'].map((name) => join(temporaryFolder(context), name));
  writeFileSync(from, 'a\r\nb\r\n');
  const stdio = [openSync(from, 'r'), openSync(to, 'w'), 'ignore'];
  context.defer(() => stdio.slice(0, 2).map((fd) => closeSync(fd)));
  await runScript(context, SHOUT, { stdio });
  assert.equal(readFileSync(to, 'utf8'), 'A\nB\n');
});

test('standard streams may be pipes, shared with console.log', async (context) => {
  const script = `
    import assert from 'node:assert';
    import { stdin, stdout } from '@edgewise/evented';
    const first = stdout();
    assert.equal(first, stdout());
    await first.write(await stdin().readToEnd());
    console.log('two');
    first.close();
    await stdout().write('.'.repeat(300_000));
  `;
  const args = ['-c', 'echo one | "$0" --input-type=module -e "$1" | cat', process.execPath, script];
  const { stdout, stderr } = await start(context, 'sh', args).finished;
  assert.equal(stderr, '');
  assert.ok(stdout === `one\ntwo\n${'.'.repeat(300_000)}`);
});

test(
  'blocking mode is put back on closing and on exit, and an unread stdin holds nothing up',
  async (context) => {
    const fd = openSync(makeFifos(context, 1)[0], 'r+');
    context.defer(() => closeSync(fd));
    const stream = ByteStream.fromFd(fd);
    assert.equal(isNonBlocking(fd), true);
    stream.close();
    assert.equal(isNonBlocking(fd), false);
    // Node itself would put back the mode of descriptors 0 to 2.
    const script = `
      import { ByteStream, stdin } from '@edgewise/evented';
      stdin();
      ByteStream.fromFd(3).unref().read();
    `;
    await runScript(context, script, { stdio: ['pipe', 'pipe', 'pipe', fd] });
    assert.equal(isNonBlocking(fd), false);
  },
  needsProc,
);

// Node cannot open a pseudo-terminal, so Python does, and then becomes Node with both of its sides.
const WITH_PTY = `
import os, pty, sys
fds = pty.openpty()
for fd in fds: os.set_inheritable(fd, True)
os.execv(sys.argv[1], [sys.argv[1], '--input-type=module', '-e', sys.argv[2], *map(str, fds)])
`;

test(
  'a terminal works from both sides, and its mode is left alone',
  async (context) => {
    const inner = `
      import { lines, stdin, stdout } from '@edgewise/evented';
      await stdout().write('name? ');
      console.log('ready');
      for await (const line of stdin().framed(lines())) await stdout().write('<' + line + '>\\n');
      await stdout().write('.'.repeat(100_000) + '\\n');
    `;
    const outer = `
      import assert from 'node:assert/strict';
      import { spawn } from 'node:child_process';
      import { once } from 'node:events';
      import { closeSync, constants, existsSync, readFileSync } from 'node:fs';
      import { ByteStream, lines } from '@edgewise/evented';
      const [master, slave] = process.argv.slice(1).map(Number);
      const args = ['--input-type=module', '-e', ${JSON.stringify(inner)}];
      const exited = once(spawn(process.execPath, args, { stdio: [slave, slave, 2] }), 'exit');
      const terminal = ByteStream.fromFd(master, { owned: true });
      const screen = terminal.framed(lines());
      assert.equal(await screen.receive(), 'name? ready');
      // A terminal gives one line to each read, however many are waiting.
      await terminal.write('a\\nb\\n');
      const seen = [];
      while (seen.length < 4) seen.push(await screen.receive());
      assert.deepEqual(seen.sort(), ['<a>', '<b>', 'a', 'b']);
      if (existsSync('/proc/self/fdinfo')) assert.equal((${isNonBlocking})(slave), false);
      closeSync(slave);
      await terminal.write('\\x04');
      assert.match(await screen.receive(), /\\.{100000}$/);
      assert.deepEqual(await exited, [0, null]);
      assert.equal(await terminal.read(), null);
    `;
    const args = ['-S', '-c', WITH_PTY, process.execPath, outer];
    const { code, stderr } = await start(context, PYTHON, args).finished;
    assert.equal(code, 0, stderr);
  },
  needsPty,
);

/** Runs a script in a process that has both sides of a new terminal, and can `start` a child on it. */
async function withTerminal(context, body) {
  const script = `
    import assert from 'node:assert/strict';
    import { execFileSync, spawn } from 'node:child_process';
    import { once } from 'node:events';
    import { closeSync, fchmodSync } from 'node:fs';
    import { ByteStream } from '@edgewise/evented';
    const [master, slave] = process.argv.slice(1).map(Number);
    const terminal = ByteStream.fromFd(master, { owned: true });
    function start(inner) {
      const source = "import { stdout } from '@edgewise/evented'; import { writeSync } from 'node:fs';" + inner;
      const stdio = [slave, slave, 2, 'pipe'];
      const child = spawn(process.execPath, ['--input-type=module', '-e', source], { stdio });
      closeSync(slave);
      return once(child.stdio[3], 'data').then(String);
    }
    ${body}`;
  const { code, stderr } = await start(context, PYTHON, ['-S', '-c', WITH_PTY, process.execPath, script])
    .finished;
  assert.equal(code, 0, stderr);
}

test(
  'no log cuts into a write to a terminal, and an exit loses no log that was held back',
  (context) => {
    const inner = `
      const written = stdout().write('<' + 'x'.repeat(300_000) + '>');
      console.log('first');
      writeSync(3, '.');
      await written;
      void stdout().write('y'.repeat(3_000_000));
      console.log('last');
      process.exit();`;
    return withTerminal(
      context,
      `await start(${JSON.stringify(inner)});
      const text = String(await terminal.readToEnd());
      assert.ok(/^<x+>first\\r\\ny*last\\r\\n$/.test(text), text.replace(/x+|y+/g, '.'));`,
    );
  },
  needsPty,
);

test(
  'a write to a stalled terminal that the process may not open keeps its timeout, and its bytes',
  (context) => {
    const inner = `
      if (process.getuid() === 0) process.setuid(65534);
      const outcome = await stdout().write('a line\\n'.repeat(100_000), { timeout: 300 }).catch(({ code }) => code);
      writeSync(3, outcome);`;
    return withTerminal(
      context,
      `fchmodSync(slave, 0);
      assert.equal(await start(${JSON.stringify(inner)}), 'ETIMEDOUT');
      const text = String(await terminal.readToEnd());
      assert.ok(text !== '' && 'a line\\r\\n'.repeat(100_000).startsWith(text));`,
    );
  },
  needsPty,
);

test(
  'a terminal that is set to "min 0" does not end at a pause, and does when it hangs up',
  (context) =>
    withTerminal(
      context,
      `execFileSync('stty', ['raw', '-echo', 'min', '0', 'time', '0'], { stdio: [slave] });
      const port = ByteStream.fromFd(slave);
      for (const text of ['a', 'b']) {
        await terminal.write(text);
        assert.equal(String(await port.read()), text);
        await assert.rejects(port.read({ timeout: 1 }), { code: 'ETIMEDOUT' });
      }
      terminal.close();
      assert.equal(await port.read(), null);`,
    ),
  { skip: needsPty.skip || needsProc.skip },
);

test.run();
