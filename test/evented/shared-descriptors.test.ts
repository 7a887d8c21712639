import assert from 'node:assert/strict';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fd, Socket } from '@edgewise/core';
import { ByteStream, lines, pipe, UnixStream } from '@edgewise/evented';
import { runScript, start, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { tcpPair } from './connection-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';
import { collect, makeFifos, pattern, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('descriptors that others share');
const linux = { skip: unlessLinux };

const IMPORT = `import { lines, stderr, stdin, stdout } from '@edgewise/evented';`;

function isBlocking(fd, pid = 'self') {
  const [, flags] = readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8').match(/flags:\s+(\d+)/);
  return (Number.parseInt(flags, 8) & constants.O_NONBLOCK) === 0;
}

/** Runs a script whose output goes to a pipe. The reading waits until the script has written to descriptor 3. */
async function readLate(context, script, { merged = false } = {}) {
  const [reader, writer] = pipe().map(context.use);
  const stdio = ['ignore', writer.fd, merged ? writer.fd : 'pipe', 'pipe'];
  const source = `${IMPORT} import { writeSync } from 'node:fs'; const letRead = () => writeSync(3, '.'); ${script}`;
  const { child, finished } = startScript(context, source, { stdio });
  writer.close();
  await Promise.race([once(child.stdio[3], 'data'), finished]);
  const all = await collect(reader.framed(lines()));
  const { code, stderr } = await finished;
  assert.equal(code, 0, stderr);
  return all;
}

test(
  'both ends of a pipe stay in blocking mode, and neither blocks the thread',
  async ({ use }) => {
    const [reader, writer] = pipe().map(use);
    await assert.rejects(reader.read({ timeout: 1 }), { code: 'ETIMEDOUT' });
    const written = writer.writev([pattern(TOO_MUCH), 'z']);
    assert.ok((await reader.readExact(TOO_MUCH)).equals(pattern(TOO_MUCH)));
    await written;
    assert.deepEqual([isBlocking(reader.fd), isBlocking(writer.fd)], [true, true]);
  },
  linux,
);

test('texts keep their order and their bytes in a pipe that fills up', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const texts = Array.from({ length: 300 }, (_, i) => `${i}${'\u20ac'.repeat((i * 37) % 2000)}`);
  const writing = Promise.all([...texts.map((text) => writer.write(text)), writer.end()]);
  const first = await reader.read();
  const late = assert.rejects(writer.write('late'), { code: 'EPIPE' });
  assert.ok(String(Buffer.concat([first, await reader.readToEnd()])) === texts.join(''));
  await Promise.all([writing, late]);
});

test('children can be given the ends of a pipe above descriptor 2', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  const counter = start(context, 'sh', ['-c', 'wc -l <&3'], { stdio: ['ignore', 'pipe', 'pipe', reader.fd] });
  await writer.write('0\n');
  start(context, 'sh', ['-c', 'seq 200000 >&3'], { stdio: ['ignore', 'ignore', 'inherit', writer.fd] });
  writer.close();
  const { stdout, stderr } = await counter.finished;
  assert.equal(stdout.trim(), '200001', stderr);
});

/** Each gives the child's standard input and output, and streams on their other ends. */
const kinds = {
  pipes({ use }) {
    const [[childIn, input], [output, childOut]] = [pipe().map(use), pipe().map(use)];
    return { stdio: [childIn.fd, childOut.fd], input, output };
  },
  'named FIFOs'(context) {
    const paths = makeFifos(context, 2);
    const stdio = paths.map((path) => openSync(path, 'r+'));
    context.defer(() => stdio.map((fd) => closeSync(fd)));
    const [input, output] = [ByteStream.open(paths[0], 'w'), ByteStream.open(paths[1])].map(context.use);
    return { stdio, input, output };
  },
  sockets({ use }) {
    const [ours, theirs] = UnixStream.pair().map(use);
    return { stdio: [theirs.fd, theirs.fd], input: ours, output: ours };
  },
};

async function echoThrough(context, kind) {
  const { stdio, input, output } = kind(context);
  const script = `${IMPORT} await stderr().write('.'); await stdout().sendAll(stdin());`;
  const { child } = startScript(context, script, { stdio: [...stdio, 'pipe'] });
  const [, echo] = await Promise.all([input.write(pattern(TOO_MUCH)), output.readExact(TOO_MUCH)]);
  assert.ok(echo.equals(pattern(TOO_MUCH)));
  assert.deepEqual(
    [0, 1, 2].map((fd) => isBlocking(fd, child.pid)),
    [true, true, true],
  );
}

for (const [name, kind] of Object.entries(kinds)) {
  test(
    `standard streams that are ${name} stay in blocking mode`,
    (context) => echoThrough(context, kind),
    linux,
  );
}

test(
  'a FIFO that cannot be opened anew is polled instead, and a full one holds up no timer',
  async (context) => {
    const [path] = makeFifos(context, 1);
    const fd = openSync(path, 'r+');
    context.defer(() => closeSync(fd));
    const script = `${IMPORT}
      import { openSync } from 'node:fs';
      const streams = [stdin(), stdout(), stderr()];
      try { for (;;) openSync('/dev/null'); } catch {}
      const empty = await stdin().read({ timeout: 1 }).catch((error) => error.code);
      const written = stdout().write(Buffer.alloc(300_000, 'ab'));
      await new Promise((resolve) => setTimeout(resolve, 1));
      const [echo] = await Promise.all([stdin().readExact(300_000), written]);
      await stderr().write(empty + ' ' + echo.equals(Buffer.alloc(300_000, 'ab')));`;
    const args = ['-c', 'ulimit -n 256; exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { stderr } = await start(context, 'sh', args, { stdio: [fd, fd, 'pipe'] }).finished;
    assert.equal(stderr, 'ETIMEDOUT true');
  },
  linux,
);

test('a child that inherits standard output fills it, while the parent writes too', async (context) => {
  const script = `
    import { spawn } from 'node:child_process';
    import { once } from 'node:events';
    await stdout().write('starting\\n');
    const child = spawn('sh', ['-c', 'read go; seq 100000'], { stdio: ['pipe', 'inherit', 'inherit'] });
    await stdout().write('started\\n');
    child.stdin.end('\\n', letRead);
    [process.exitCode] = await once(child, 'exit');`;
  assert.equal((await readLate(context, script)).length, 100_002);
});

const line = (name, i) => `${name} ${i} ${'x'.repeat(90)}`;
const numbered = (name, count) => Array.from({ length: count }, (_, i) => line(name, i));
const LINES = `const line = ${line}; const numbered = ${numbered}; const out = stdout().framed(lines());`;

test('a send follows the logs that are still queued, also those from before stdout() was called', async (context) => {
  const script = `
    for (let i = 0; i < 2000; i++) console.log((${line})('log', i));
    ${LINES}
    const withdrawn = await out.send('withdrawn', { timeout: 1 }).catch((error) => error.code);
    letRead();
    for (let i = 0; i < 500; i++) await out.send(line('out', i)).then(() => console.log(line('mix', i)));
    console.log(withdrawn);`;
  const mixed = numbered('out', 500).flatMap((each, i) => [each, line('mix', i)]);
  assert.deepEqual(await readLate(context, script), [...numbered('log', 2000), ...mixed, 'ETIMEDOUT']);
});

for (const method of ['log', 'error']) {
  test(`no console.${method} cuts into a send that is midway on the same pipe`, async (context) => {
    const script = `${LINES}
      const sent = Promise.all([out.send('y'.repeat(300_000)), out.sendAll(numbered('out', 3000))]);
      let count = 0;
      const log = () => console.${method}(line('log', count++));
      log();
      const timer = setInterval(log, 1);
      letRead();
      await sent;
      clearInterval(timer);`;
    const [first, ...rest] = await readLate(context, script, { merged: true });
    assert.ok(first === 'y'.repeat(300_000));
    const logs = rest.filter((each) => each.startsWith('log'));
    assert.deepEqual(logs, numbered('log', Math.max(1, logs.length)));
    assert.deepEqual(
      rest.filter((each) => !each.startsWith('log')),
      numbered('out', 3000),
    );
  });
}

test('a copy follows the logs that are still queued', async (context) => {
  const script = `${LINES}
    import { pipe } from '@edgewise/evented';
    for (const each of numbered('log', 2000)) console.log(each);
    const [reader, writer] = pipe();
    void writer.end(numbered('out', 3000).join('\\n'));
    const copied = stdout().sendAll(reader);
    letRead();
    await copied;`;
  assert.deepEqual(await readLate(context, script), [...numbered('log', 2000), ...numbered('out', 3000)]);
});

test('a bulk copy cuts into no log that is queued while it waits for input', async (context) => {
  const script = `
    import { pipe, statsOf } from '@edgewise/evented';
    const [reader, writer] = pipe();
    const copied = stdout().sendAll(reader);
    await writer.write('a'.repeat(19_999) + '\\n');
    while (statsOf(stdout()).sent < 20_000) await new Promise(setImmediate);
    console.log('L'.repeat(300_000));
    await writer.end('b'.repeat(19_999) + '\\n');
    letRead();
    await copied;`;
  const runs = (await readLate(context, script)).map((line) => line.replace(/(.)\1*/g, '$1'));
  assert.deepEqual(runs, ['a', 'L', 'b']);
});

test('logs go on after a send has been cut off midway', async (context) => {
  const script = `
    await stdout().write('y'.repeat(300_000), { timeout: 1 }).catch(() => console.log('!'));
    letRead();`;
  assert.match((await readLate(context, script)).join(), /^y+!$/);
});

const filters = {
  'a loop': `const out = stdout().framed(lines());
    for await (const line of stdin().framed(lines())) await out.send(line);`,
  'a copy': 'await stdout().sendAll(stdin());',
  'a loop that also logs': `for await (const chunk of stdin()) {
      console.log(String(chunk));
      await stdout().write(chunk);
    }`,
};

for (const [name, filter] of Object.entries(filters)) {
  test(`${name} ends quietly under head`, async (context) => {
    const command = 'yes 2>/dev/null | { "$0" --input-type=module -e "$1"; echo $? >&2; } | head -n 1';
    const args = ['-c', command, process.execPath, IMPORT + filter];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.deepEqual({ stdout, stderr }, { stdout: 'y\n', stderr: '0\n' });
  });
}

test('the EPIPE of standard output can be caught, and hides no other failure', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  reader.close();
  const script = `${IMPORT}
    await stdout().write('x').catch((error) => { throw new Error('caught ' + error.code); });`;
  await assert.rejects(runScript(context, script, { stdio: ['ignore', writer.fd, 'pipe'] }), /caught EPIPE/);
});

test(
  'a program whose standard output is on a full disk does not end quietly',
  async (context) => {
    const stdio = ['ignore', context.use(Fd.open('/dev/full', 'w')).fd, 'pipe'];
    await assert.rejects(runScript(context, `${IMPORT} await stdout().write('x');`, { stdio }), /ENOSPC/);
  },
  linux,
);

test('a write that waits behind a log reports that the reader has left', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  const script = `${IMPORT}
    process.stdout.write('x'.repeat(300_000));
    const written = stdout().write('y').catch(({ code }) => code);
    console.error('waiting');
    console.error(await written);`;
  const { child, finished } = startScript(context, script, { stdio: ['ignore', writer.fd, 'pipe'] });
  await once(child.stderr, 'data');
  reader.close();
  const { code, stderr } = await finished;
  assert.deepEqual([code, stderr], [0, 'waiting\nEPIPE\n']);
});

test('a program whose standard error has gone fails, where it stops halfway', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  reader.close();
  const stdio = ['ignore', 'pipe', writer.fd];
  const { code } = await startScript(context, `${IMPORT} await stderr().write('x');`, { stdio }).finished;
  assert.equal(code, 1);
});

test('no write that is cut off, and no end, shuts a socket that is both standard output and error', async (context) => {
  const script = `${IMPORT}
    import { writeSync } from 'node:fs';
    import { ByteStream } from '@edgewise/evented';
    await stderr().end();
    await stdout().write(Buffer.alloc(${TOO_MUCH}), { timeout: 1 }).catch(() => {});
    await ByteStream.fromNode(process.stdout).write('x', { timeout: 1 }).catch(() => {});
    writeSync(3, '.');
    await stdin().read();
    process.stdout.write('', () => process.exit());`;
  const [ours, theirs] = UnixStream.pair().map(context.use);
  const { child, finished } = startScript(context, script, { stdio: ['pipe', theirs.fd, theirs.fd, 'pipe'] });
  await once(child.stdio[3], 'data');
  const all = ours.readToEnd();
  child.stdin.end();
  assert.equal((await finished).code, 0);
  await theirs.end('the next command');
  assert.match(String((await all).subarray(-20)), /the next command$/);
});

for (const [name, share] of Object.entries({
  'is only standard output': async (context, stream) => {
    const script = `${IMPORT} await stdout().write(Buffer.alloc(${4 * TOO_MUCH}), { timeout: 1 }).catch(() => {});`;
    await runScript(context, script, { stdio: ['ignore', stream.fd, 'pipe'] });
  },
  'is borrowed': async (_context, stream) => {
    const borrowed = ByteStream.fromFd(stream.fd);
    await assert.rejects(borrowed.write(Buffer.alloc(4 * TOO_MUCH), { timeout: 1 }), { code: 'ETIMEDOUT' });
    await assert.rejects(borrowed.write('more'), { code: 'EPIPE' });
    borrowed.close();
  },
})) {
  test(`a write that is cut off neither shuts nor resets a connection that ${name}`, async (context) => {
    const [ours, theirs] = await tcpPair(context);
    const socket = Socket.borrow(theirs.fd);
    const copy = context.use(socket.dup());
    socket.close();
    await share(context, copy);
    copy.close();
    const all = ours.readToEnd();
    await theirs.write('the rest');
    theirs.close();
    assert.match(String((await all).subarray(-20)), /the rest$/);
  });
}

test('a copy into a file goes by plain writes, which alone lock its offset', async (context) => {
  const [from, to] = ['from', 'to'].map((name) => join(temporaryFolder(context), name));
  writeFileSync(from, Buffer.alloc(TOO_MUCH, 'x'));
  const file = Fd.open(to, 'w');
  const { write } = file;
  let written = 0;
  file.write = (...args) => {
    const count = write.apply(file, args);
    written += count;
    return count;
  };
  await context.use(new ByteStream(file)).sendAll(context.use(ByteStream.open(from)));
  assert.equal(written, TOO_MUCH);
});

test.run();
