// Which libzmq and which driver a process ends up with.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runScript, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { onZeromqDriver } from './sockets.ts';

const test = suite('zmq library');

const packageFolder = fileURLToPath(new URL('../../packages/zmq', import.meta.url));
const system = /libzmq\.so\.5 .*=> (.*)/.exec(spawnSync('/sbin/ldconfig', ['-p']).stdout ?? '')?.[1];

const skip =
  (process.platform !== 'linux' && 'needs /proc') ||
  (onZeromqDriver && 'the run on the default driver covers it');
const needsSystem = { skip: skip || (!system && 'libzmq5 is not installed') };

/** Exchanges a message, then prints the native files that are loaded. */
function probe(context, env, entry = '@edgewise/zmq') {
  const script = `import { readFileSync } from 'node:fs';
    import { Pull, Push } from '${entry}';
    const [pull, push] = [new Pull(), new Push()];
    await pull.bind('tcp://127.0.0.1:*');
    push.connect(pull.lastEndpoint);
    await Promise.all([push.send('x'), pull.receive()]);
    const files = readFileSync('/proc/self/maps', 'utf8').match(/\\b(libzmq|addon\\.node|edgewise_zmq)/g);
    console.log([...new Set(files)].sort().join(' '));`;
  return startScript(context, script, { env: { ...process.env, EDGEWISE_LIBZMQ: '', ...env } }).finished;
}

/** Installs the package where it cannot find zeromq, and returns its entry. */
function installAlone(context) {
  const folder = temporaryFolder(context);
  for (const part of ['package.json', 'dist', 'build/Release/edgewise_zmq.node']) {
    cpSync(join(packageFolder, part), join(folder, part), { recursive: true });
  }
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(
    realpathSync(join(packageFolder, 'node_modules/@edgewise')),
    join(folder, 'node_modules/@edgewise'),
  );
  return join(folder, 'dist/index.js');
}

test(
  'EDGEWISE_LIBZMQ comes first',
  async (context) => {
    const { stdout, stderr } = await probe(context, { EDGEWISE_LIBZMQ: system });
    assert.deepEqual([stdout, stderr], ['edgewise_zmq libzmq\n', '']);
  },
  needsSystem,
);

test(
  "zeromq's binary comes next, with a warning if EDGEWISE_LIBZMQ names no libzmq",
  async (context) => {
    const { stdout, stderr } = await probe(context, { EDGEWISE_LIBZMQ: 'libm.so.6' });
    assert.equal(stdout, 'addon.node edgewise_zmq\n');
    assert.match(stderr, /EDGEWISE_LIBZMQ: libm.so.6: does not export zmq_version/);
  },
  { skip },
);

test(
  "the system's comes last",
  async (context) => {
    assert.equal(
      (await probe(context, { NODE_PATH: '' }, installAlone(context))).stdout,
      'edgewise_zmq libzmq\n',
    );
  },
  needsSystem,
);

test(
  'with none, the error says what was tried and how to mend it',
  async (context) => {
    // The loader stops at the first file of the name, sound or not.
    const shadow = temporaryFolder(context);
    writeFileSync(join(shadow, 'libzmq.so.5'), '');
    const env = { EDGEWISE_LIBZMQ: join(shadow, 'absent.so'), LD_LIBRARY_PATH: shadow, NODE_PATH: '' };
    const { code, stderr } = await probe(context, env, installAlone(context));
    assert.equal(code, 1);
    assert.match(
      stderr,
      /- EDGEWISE_LIBZMQ: .*absent.*\n- the zeromq package: .*\n- the system: .*\n.*libzmq5/,
    );
    assert.match(stderr, /ERR_LIBZMQ_MISSING/);
  },
  { skip },
);

test(
  'the zeromq driver leaves the addon unloaded, and an unknown driver is refused',
  async (context) => {
    assert.equal((await probe(context, { EDGEWISE_ZMQ_DRIVER: 'zeromq' })).stdout, 'addon.node\n');
    assert.match(
      (await probe(context, { EDGEWISE_ZMQ_DRIVER: 'other' })).stderr,
      /EDGEWISE_ZMQ_DRIVER.*'addon', 'zeromq'/,
    );
  },
  { skip },
);

test('sockets and their events have Symbol.observable where a polyfill has defined it', async (context) => {
  const script = `Symbol.observable = Symbol('observable');
    const pull = new (await import('@edgewise/zmq')).Pull();
    console.log([pull, pull.events].map((each) => typeof each[Symbol.observable]().subscribe).join());
    pull.close();`;
  assert.equal(await runScript(context, script), 'function,function');
});

test.run();
