// Looks for the fault that shows once in millions: a lost wake-up, a message out of sequence, a leak.
import { parseArgs } from 'node:util';
import { Pool } from '@edgewise/evented';
import { check, finish } from '../../scripts/check/tally.js';
import { churn } from './connections.ts';
import { departures } from './departures.ts';
import { exchange } from './exchange.ts';
import { type Footprint, footprint } from './footprint.ts';
import { CANCELLED, createProgress, watchdog } from './progress.ts';

const MIB = 2 ** 20;
// Compiled code goes on growing a little, and the allocators keep what they have once needed.
const SLACK: Footprint = { descriptors: 0, sources: 0, heap: 2 * MIB, resident: 32 * MIB };
const WARM_UP = { messages: 2_000_000, connections: 10_000 };

const { values: flags } = parseArgs({
  options: {
    messages: { type: 'string', default: '100e6' },
    connections: { type: 'string', default: '200e3' },
    departures: { type: 'string', default: '100e3' },
    'high-water-mark': { type: 'string', default: '8' },
    seconds: { type: 'string', default: '1200' },
    seed: { type: 'string', default: '1' },
  },
});

function numberOf(name: keyof typeof flags): number {
  const value = Number(flags[name]);
  if (Number.isSafeInteger(value) && value > 0) return value;
  console.error(`--${name} must be a positive integer, but is ${flags[name]}`);
  process.exit(2);
}

const [messages, connections, seed] = [numberOf('messages'), numberOf('connections'), numberOf('seed')];
const highWaterMark = numberOf('high-water-mark');
const progress = createProgress();
const trouble = watchdog(progress, numberOf('seconds'));
const pool = await Pool.start(new URL('worker.ts', import.meta.url), { workers: 1 });

function exchangeBothWays(name: string, total: number): Promise<unknown> {
  const shared = { address: `inproc://${name}`, count: Math.ceil(total / 2), highWaterMark, progress };
  return Promise.all([
    exchange({ ...shared, binds: true, seed }),
    pool.run(0, 'exchange', { ...shared, binds: false, seed: seed + 2 }),
  ]);
}

async function measure(): Promise<Footprint> {
  const worker = await pool.run<Footprint>(0, 'footprint');
  const main = await footprint();
  return { ...main, sources: main.sources + worker.sources, heap: main.heap + worker.heap };
}

/** Runs one stage. A failure ends the process, because that stage's work may still be running. */
async function stage(name: string, work: () => Promise<unknown>): Promise<void> {
  Atomics.store(progress, CANCELLED, 0n);
  if (await check(name, () => Promise.race([work(), trouble]))) {
    console.log(
      `     ${Number(Atomics.load(progress, CANCELLED)).toLocaleString('en')} waits were cancelled`,
    );
    return;
  }
  finish();
  process.exit();
}

await stage('warm-up', async () => {
  await exchangeBothWays('warm-up', Math.min(messages, WARM_UP.messages));
  await churn(Math.min(connections, WARM_UP.connections), seed, progress);
});
const before = await measure();
await stage(`${messages.toLocaleString('en')} messages at a high-water mark of ${highWaterMark}`, () =>
  exchangeBothWays('soak', messages),
);
await stage(`${connections.toLocaleString('en')} connections`, () => churn(connections, seed, progress));
const after = await measure();
await pool.terminate();

for (const key of Object.keys(SLACK) as (keyof Footprint)[]) {
  const show = (value: number) => (SLACK[key] === 0 ? `${value}` : `${(value / MIB).toFixed(1)} MiB`);
  await check(`${key}: ${show(before[key])} after warm-up, ${show(after[key])} at the end`, () => {
    if (after[key] > before[key] + SLACK[key]) throw new Error(`It may grow by ${show(SLACK[key])} at most`);
  });
}
await check(`${numberOf('departures').toLocaleString('en')} departures of ZeroMQ peers`, () =>
  departures(numberOf('departures'), seed),
);
finish();
