// Runs tests on Bun and on Deno, and a program on each from the tarballs in dist/.
// `npm run check:runtimes -- bun zmq/` picks a runtime, and other test files by a part of their path.
import assert from 'node:assert/strict';
import { delimiter, dirname, join } from 'node:path';
import { root } from '../workspace.js';
import { output } from './command.js';
import { checkNoLookups, companions, newProject, tarballs } from './new-project.js';
import { installPinned } from './pinned.js';
import { runSuite } from './suite.js';
import { check, finish } from './tally.js';

const { platform, arch } = process;
/** Each npm package brings its binary in another one, for this platform. `run` is what a user types. */
const RUNTIMES = {
  bun: {
    version: '1.5.0',
    binary: `@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}/bin/bun`,
    run: [],
  },
  deno: {
    version: '2.9.6',
    binary: `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}/deno`,
    run: ['run', '--allow-all'],
  },
};

/** Every file that runs a contract, and those on waking, fairness and exit. */
const FILES = [
  ...['fd', 'poll', 'registration', 'timer', 'channel', 'waker', 'event-loop'].map((name) => `core/${name}.`),
  ...['contract', 'tcp', 'udp', 'unix', 'channel', 'rxjs'].map((name) => `evented/${name}.`),
  ...['contract', 'patterns', 'messages', 'request', 'lifetime'].map((name) => `zmq/${name}.`),
  ...['evented/stream-contract.', 'reliability/fairness.', 'runtimes/'],
];

/** Neither is to report a crash or look for a newer release. */
const OFFLINE = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' };

const args = process.argv.slice(2);
const names = args.filter((arg) => Object.hasOwn(RUNTIMES, arg));
const filters = args.filter((arg) => !names.includes(arg));

const project = newProject('runtimes');
project.writeProgram();
await check('the tarballs install, and the program compiles', async () => {
  await project.run(['npm', 'install', '--ignore-scripts', ...tarballs, ...companions]);
  await project.compile('nodenext');
});

for (const [name, { version, binary, run }] of Object.entries(RUNTIMES)) {
  if (names.length > 0 && !names.includes(name)) continue;
  let command = '';
  const installed = await check(`${name} ${version} installs`, async () => {
    command = join(await installPinned(name, version), binary);
    assert.ok((await output(command, ['--version'], { env: OFFLINE })).split(/\s/).includes(version));
  });
  if (!installed) continue;
  for (const file of ['program.mjs', 'program.cjs']) {
    await check(`${name}: ${file} runs from the tarballs`, () =>
      project.runProgram(file, { node: [command, ...run], env: OFFLINE }),
    );
  }
  await check(`${name}: the tests`, () =>
    runSuite({
      node: [process.execPath],
      root,
      filters: [`--runtime=${name}`, ...(filters.length > 0 ? filters : FILES)],
      env: { ...OFFLINE, PATH: dirname(command) + delimiter + process.env.PATH },
    }),
  );
}
await checkNoLookups();
finish();
