// Runs the suite under AddressSanitizer and UndefinedBehaviorSanitizer, and the tests of what threads share
// under ThreadSanitizer. `npm run check:sanitizers -- address zmq/` picks one, and files by a part of their path.
//
// Node itself is not instrumented, so the sanitizer's library is preloaded. Each has a copy of the checkout
// in build/, with addons of its own, and so no child process or worker can load the ordinary ones.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { addonInputs, binaryOf, compileAddon } from '../addon.js';
import { root, whenChanged } from '../workspace.js';
import { output } from './command.js';
import { runSuite } from './suite.js';
import { check, finish } from './tally.js';

/**
 * @typedef {object} Sanitizer
 * @property {string} flags
 * @property {string} library
 * @property {string[]} addons
 * @property {string[]} tests The arguments that pick its tests.
 * @property {(log: string) => NodeJS.ProcessEnv} env
 */

/** @type {Record<string, Sanitizer>} */
const SANITIZERS = {
  address: {
    flags: '-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS',
    library: 'asan',
    addons: ['core', 'zmq'],
    tests: ['--repeat=sanitizer'],
    env: (log) => ({
      // Node frees little at exit, so looking for leaks is left to the soak.
      ASAN_OPTIONS: `log_path=${log}:detect_leaks=0:handle_abort=1:malloc_context_size=2:quarantine_size_mb=32`,
      // Beside ASan, GCC's UBSan prints to standard error whatever it is told. Its abort makes ASan write a log.
      UBSAN_OPTIONS: `log_path=${log}:abort_on_error=1`,
      TEST_WORKERS: '200',
    }),
  },
  thread: {
    flags: '-fsanitize=thread',
    library: 'tsan',
    addons: ['core'],
    tests: ['core/channel', 'core/waker'],
    env: (log) => ({
      // It cannot see the atomics with which Node and V8 order their own accesses.
      TSAN_OPTIONS: `log_path=${log}:ignore_noninstrumented_modules=1:report_thread_leaks=0:detect_deadlocks=0`,
    }),
  },
};

/**
 * Copies what the tests run. pnpm's links are relative, so those between the packages stay inside the copy.
 * @param {string} copy
 */
function copyCheckout(copy) {
  const filter = (/** @type {string} */ path) =>
    !/^packages\/\w+\/(build|prebuilds)$/.test(relative(root, path));
  rmSync(copy, { recursive: true, force: true });
  for (const part of ['package.json', 'tsconfig.base.json', 'packages', 'test', 'examples']) {
    cpSync(join(root, part), join(copy, part), {
      recursive: true,
      verbatimSymlinks: true,
      preserveTimestamps: true,
      filter,
    });
  }
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
}

/**
 * @param {string} folder A package in the copy.
 * @param {Sanitizer} sanitizer
 * @param {string} cache
 */
async function instrument(folder, { flags, library }, cache) {
  const cached = join(cache, `${basename(folder)}.node`);
  const binary = join(folder, binaryOf(folder));
  await whenChanged(`${cached}.compiled`, [flags, ...addonInputs(folder)], () => {
    compileAddon(folder, { env: { CXXFLAGS: `${flags} -O1 -g1 -fno-omit-frame-pointer`, LDFLAGS: flags } });
    cpSync(binary, cached);
  });
  cpSync(cached, binary);
  if (!readFileSync(binary).includes(`__${library}_init`)) throw new Error(`${binary} is not instrumented`);
}

/**
 * @param {string} name
 * @param {string[]} filters
 */
async function sanitize(name, filters) {
  const sanitizer = SANITIZERS[name];
  const cache = join(root, 'build/sanitizers', name);
  const [copy, reports] = [join(cache, 'checkout'), join(cache, 'reports')];
  const built = await check(`the addons compile for the ${name} sanitizer`, async () => {
    copyCheckout(copy);
    for (const addon of sanitizer.addons) await instrument(join(copy, 'packages', addon), sanitizer, cache);
  });
  if (!built) return;

  rmSync(reports, { recursive: true, force: true });
  mkdirSync(reports);
  await check(`the tests pass under the ${name} sanitizer`, async () => {
    const library = await output(process.env.CXX ?? 'g++', [`-print-file-name=lib${sanitizer.library}.so`]);
    await runSuite({
      // A sanitizer's fixed layout of memory can collide with a randomized one.
      node: ['setarch', '--addr-no-randomize', 'env', `LD_PRELOAD=${library}`, process.execPath],
      root: copy,
      filters: filters.length > 0 ? filters : sanitizer.tests,
      env: { ...sanitizer.env(join(reports, 'report')), TEST_SLOWDOWN: '4' },
    });
  });
  // A report can come from a child whose exit no test looks at.
  await check(`the ${name} sanitizer reports nothing`, () => {
    const texts = readdirSync(reports).map((file) => readFileSync(join(reports, file), 'utf8'));
    if (texts.length > 0) throw new Error(texts.join('\n'));
  });
}

const args = process.argv.slice(2);
const names = args.filter((arg) => Object.hasOwn(SANITIZERS, arg));
const filters = args.filter((arg) => !names.includes(arg));
for (const name of names.length > 0 ? names : Object.keys(SANITIZERS)) await sanitize(name, filters);
finish();
