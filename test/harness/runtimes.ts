// The part of the suite that runs on Bun and Deno, for `npm test -- --runtime=bun`.

// The collector's own threads add a sixth to the CPU time of a process that lives for a moment.
const NODE_FLAGS = ['--expose-gc', '--single-threaded-gc'];

/** The command that runs a test file on each runtime. */
export const COMMANDS = {
  node: [process.execPath, ...NODE_FLAGS],
  bun: ['bun', '--expose-gc'],
  deno: ['deno', 'run', '--allow-all', '--v8-flags=--expose-gc'],
};

/** The arguments before the text of an ES module. */
export const EVALUATE = {
  node: [...NODE_FLAGS, '--input-type=module', '-e'],
  bun: ['--expose-gc', '-e'],
  deno: ['eval', '--v8-flags=--expose-gc'],
};

/** The runtime of this process. */
export const runtime = ['bun', 'deno'].find((name) => name in process.versions) ?? 'node';

// Tests, by a part of their names, that are skipped for each reason.
const NOT_ON_EITHER = {
  'the addon of the zeromq package needs Node': ['a wrapped zeromq socket'],
  'needs to hear from Node which worker has a copy of a handle': [
    'ends when its senders exit, are terminated',
  ],
  'needs the loop to run on after beforeExit': ['a sender left open ends the channel only once'],
};
const NOT_ON_BUN = {
  "an unref'd immediate keeps Bun's loop turning, so turns cannot be counted": [
    'neither reports nor spins',
    'does not spin a poll',
    'does not spin the loop',
  ],
  "Bun's own serializer throws on a Map whose prototype was replaced": [
    'arrives exactly as V8 would clone it',
  ],
  'Bun words the error otherwise': ['refuses what cannot be cloned'],
};
const NOT_ON_DENO = {
  'node:fs and node:child_process refuse a descriptor that Deno did not open': [
    'Fd: tryIo lets I/O of your own',
    'Fd: the blocking mode is put back at exit',
    'Fd: a child that makes a shared pipe blocking',
    'Fd: a bare descriptor that is closed',
    'Fd: the number of a bare',
    'Fd: an Fd closed behind its back',
    'channel: wakes the receiver once',
  ],
  "starts a script with Node's options": ['Fd: an inherited eventfd'],
  'Deno cannot terminate a worker that is in a loop': [
    "senders fail once the receiver's thread is terminated",
  ],
  'Deno reports the exit of a worker before it has ended': ['Waker: is freed with its thread'],
};
const SKIPS = {
  node: {},
  bun: { ...NOT_ON_EITHER, ...NOT_ON_BUN },
  deno: { ...NOT_ON_EITHER, ...NOT_ON_DENO },
};

/** Why this runtime skips a test, given as `suite: name`, if it does. */
export function runtimeSkip(test) {
  return Object.entries(SKIPS[runtime]).find(([, parts]) => parts.some((part) => test.includes(part)))?.[0];
}
