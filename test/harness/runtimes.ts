// The part of the suite that runs on Bun and Deno, for `npm test -- --runtime=bun`.

/** The command that runs a test file on each runtime. */
export const COMMANDS = {
  node: [process.execPath, '--expose-gc'],
  bun: ['bun', '--expose-gc'],
  deno: ['deno', 'run', '--allow-all', '--v8-flags=--expose-gc'],
};

/** The arguments before the text of an ES module. */
export const EVALUATE = {
  node: ['--expose-gc', '--input-type=module', '-e'],
  bun: ['--expose-gc', '-e'],
  deno: ['eval', '--v8-flags=--expose-gc'],
};

/** The runtime of this process. */
export const runtime = ['bun', 'deno'].find((name) => name in process.versions) ?? 'node';

// Tests, by a part of their names, that are skipped for each reason.
const NEEDS_ZEROMQ = { 'the addon of the zeromq package needs Node': ['a wrapped zeromq socket'] };
const SKIPS = { node: {}, bun: NEEDS_ZEROMQ, deno: NEEDS_ZEROMQ };

/** Why this runtime skips a test, given as `suite: name`, if it does. */
export function runtimeSkip(test) {
  return Object.entries(SKIPS[runtime]).find(([, parts]) => parts.some((part) => test.includes(part)))?.[0];
}
