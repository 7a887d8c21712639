// Runs every pattern over every transport while peers come and go, and exits with 0 if a well-behaved peer was
// always served and nothing was left behind. `--library zeromq` runs the same on that package.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { loadLibrary } from './clients.js';
import { Scenario } from './scenario.js';
import { SERVICES } from './services.js';

const MIB = 2 ** 20;
const STALL_MS = 15_000 * Number(process.env.TEST_SLOWDOWN ?? 1);
const VISITS_PER_KILL = 100;

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: { seed: text('1'), departures: text('1000'), library: text('@edgewise/zmq'), only: text('') },
});
const { library } = flags;
const zmq = await loadLibrary(library);
const ours = 'bridge' in zmq;
const onAddon = ours && process.env.EDGEWISE_ZMQ_DRIVER !== 'zeromq';

const folder = mkdtempSync(`${tmpdir()}/churn-`);
process.on('exit', () => rmSync(folder, { recursive: true }));
const servers = [];
let serial = 0;

const tools = {
  noWait: ours ? {} : { sendTimeout: 0 },
  open(kind, options) {
    const socket = new zmq[kind]({ linger: 0, ...options });
    if ('mandatory' in socket || kind === 'Stream' || kind === 'Server') socket.sendHighWaterMark = 4;
    servers.push(socket);
    return socket;
  },
  address: (transport) =>
    ({ tcp: 'tcp://127.0.0.1:*', ipc: `ipc://${folder}/${serial++}`, inproc: `inproc://${serial++}` })[
      transport
    ],
  bridge(front, back, transform) {
    if (ours) void zmq.bridge(front, back, { transform, onUnroutable() {} });
    else
      for (const [from, to] of [
        [front, back],
        [back, front],
      ])
        void pump(from, to);
  },
};

/** zeromq's Proxy ends at the first send that fails, so this stands in for it. */
async function pump(from, to) {
  if (!('receiveTimeout' in from && 'sendTimeout' in to)) return;
  if ('mandatory' in to) to.sendTimeout = 0;
  for await (const message of from) if (!to.closed) await to.send(message).catch(() => {});
}

function seeded(seed) {
  let state = seed >>> 0;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const scenarios = Object.entries(SERVICES)
  .filter(([, { draft }]) => !draft || zmq.capability.draft)
  .flatMap(([name, service]) => (service.transports ?? ['tcp', 'ipc', 'inproc']).map((each) => [name, each]))
  // Only the addon keeps libzmq's draft sockets from deadlocking there.
  .filter(([name, transport]) => onAddon || !SERVICES[name].draft || transport !== 'inproc')
  .filter((pair) => pair.join(' ').includes(flags.only))
  .map(([name, transport], i) => {
    const random = seeded(Number(flags.seed) * 7919 + i * 104_729);
    return new Scenario({ zmq, name, service: SERVICES[name], transport, tools, random });
  });

/** Runs a step of every scenario at once, and names those that hang. */
async function everywhere(step) {
  const pending = new Set(scenarios);
  const timer = setTimeout(() => {
    for (const { name, transport, doing } of pending)
      console.error(`${name} over ${transport} hung ${doing}`);
    process.exit(1);
  }, STALL_MS);
  await Promise.all(scenarios.map((each) => step(each).then(() => pending.delete(each))));
  clearTimeout(timer);
}

/** Kills a process that has a peer at each service, and a worker that has one at each inproc name. */
async function kill() {
  const program = fileURLToPath(new URL('victim.js', import.meta.url));
  const [inproc, others] = [true, false].map((wanted) =>
    scenarios
      .filter(({ service, transport }) => !service.exclusive && (transport === 'inproc') === wanted)
      .map(({ name, address }) => [name, address]),
  );
  const child = spawn(process.execPath, [program, JSON.stringify({ library, targets: others })], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  // Terminating a worker that has zeromq's sockets can abort the process.
  const worker = onAddon ? new Worker(program, { workerData: { library, targets: inproc } }) : undefined;
  await Promise.all([once(child.stdout, 'data'), worker && once(worker, 'message')]);
  await everywhere((scenario) => scenario.serve());
  child.kill('SIGKILL');
  await Promise.all([once(child, 'close'), worker?.terminate()]);
  return others.length + (worker ? inproc.length : 0);
}

async function churn(departures) {
  let departed = 0;
  for (let round = 0; departed < departures; round++) {
    if (round % VISITS_PER_KILL === 1) departed += await kill();
    await everywhere((scenario) => scenario.visit());
    departed += scenarios.length;
  }
  await everywhere((scenario) => scenario.clear());
  return departed;
}

function footprint() {
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  return { descriptors: readdirSync('/dev/fd').length, heap: heapUsed + external, resident: rss };
}

/** libzmq frees what a peer had on its own threads, and tells nobody when it is done. */
async function settlesAt(limits) {
  for (const deadline = performance.now() + STALL_MS; ; await sleep(20)) {
    await everywhere((scenario) => scenario.clear());
    const now = footprint();
    const over = Object.keys(limits).filter((key) => now[key] > limits[key]);
    if (over.length === 0) return now;
    assert.ok(performance.now() < deadline, `${over} stayed at ${now[over[0]]}, over ${limits[over[0]]}`);
  }
}

// Every scenario over ipc has visitors that stall on purpose.
process.removeAllListeners('warning');
await everywhere((scenario) => scenario.begin());
await everywhere((scenario) => scenario.serve());
// A Pair's peers are all visitors, and starting a process or a worker opens a few descriptors for good.
const { descriptors } = footprint();
const departures = Number(flags.departures);
let departed = await churn(departures / 4);
const before = await settlesAt({ descriptors: descriptors + 8 });
departed += await churn(departures - departed);
const after = await settlesAt({
  descriptors: before.descriptors,
  heap: before.heap + 4 * MIB,
  // Until the allocator has seen the largest load, it is still growing.
  resident: departures >= 50_000 ? before.resident + 48 * MIB : Infinity,
});

for (const each of [...scenarios, ...servers]) each.close();
if (ours) assert.deepEqual(readdirSync(folder), []);
console.log(JSON.stringify({ scenarios: scenarios.length, departed, before, after }));
