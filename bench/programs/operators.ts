// The programs of docs/rxjs.md and docs/select.md, each beside what one would write without Edgewise.
import { EventEmitter, on, once } from 'node:events';
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { jsonLines, lines, select, signals, stdin, stdout, ticks } from '@edgewise/evented';
import { iterate, observe, observeMap, relay } from '@edgewise/evented/rxjs';
import { filter, fromEvent, map, pipe } from 'rxjs';
import { check, Meter, play, RING, say, sendingPeriod } from './protocol.ts';
import { countLine } from './stream-data.ts';

interface LogEntry {
  level: string;
  message: string;
}

const ENTRIES_PER_WRITE = 1000;
const LAST_MESSAGE = 'the end';
const messageOf = (number: number) => `request ${number % ENTRIES_PER_WRITE} took longer than it should`;

const meter = new Meter();
const readline = () => createInterface({ input: process.stdin, crlfDelay: Infinity });
const job = async (line: string) => countLine(meter, line);

/** Emits runs of numbers, with a turn of the event loop between two runs, and then -1. */
function emitNumbers(): EventEmitter {
  const emitter = new EventEmitter();
  const sending = sendingPeriod();
  let next = 0;
  const emitRun = () => {
    for (let i = 0; i < RING * RING; i++) emitter.emit('number', next++);
    if (sending()) setImmediate(emitRun);
    else emitter.emit('number', -1);
  };
  setImmediate(emitRun);
  return emitter;
}

function countNumber(number: number): void {
  if (number === -1) meter.stop();
  else {
    check(number === meter.count, 'content');
    meter.add(1);
  }
}

const ready = () => say('port', 0);

await play({
  observe() {
    ready();
    observe(stdin().framed(lines()))
      .pipe(filter((line) => !line.includes('error')))
      .subscribe((line) => countLine(meter, line));
  },

  'observe-node'() {
    ready();
    readline().on('line', (line) => line.includes('error') || countLine(meter, line));
  },

  'observe-map'() {
    ready();
    observeMap(stdin().framed(lines()), job).subscribe();
  },

  async 'observe-map-node'() {
    ready();
    for await (const line of readline()) await job(line);
  },

  async 'select-lines'() {
    ready();
    const inputs = { line: stdin().framed(lines()), tick: ticks(100), stop: signals('SIGINT') };
    for await (const { from, value } of select(inputs)) if (from === 'line') countLine(meter, value);
  },

  async 'select-node'() {
    ready();
    setInterval(() => {}, 100);
    process.on('SIGINT', () => {});
    for await (const line of readline()) countLine(meter, line);
  },

  async iterate() {
    for await (const number of iterate(fromEvent(emitNumbers(), 'number'))) countNumber(number as number);
  },

  async 'iterate-node'() {
    for await (const [number] of on(emitNumbers(), 'number')) countNumber(number);
  },

  relay: () =>
    relay(
      stdin().framed(jsonLines<LogEntry>()),
      pipe(
        filter(({ level }) => level === 'error'),
        map(({ message }) => message),
      ),
      stdout().framed(lines()),
    ),

  // One write for each chunk that is read, which is faster than readline and a write for each line.
  async 'relay-node'() {
    let rest = '';
    for await (const chunk of process.stdin.setEncoding('utf8')) {
      const texts = (rest + chunk).split('\n');
      rest = texts.pop() as string;
      let output = '';
      for (const text of texts) {
        const { level, message }: LogEntry = JSON.parse(text);
        if (level === 'error') output += `${message}\n`;
      }
      if (!process.stdout.write(output)) await once(process.stdout, 'drain');
    }
  },

  /** Every second entry is an error. */
  'write-log'() {
    const lineOf = (level: string, message: string) => `${JSON.stringify({ level, message })}\n`;
    const pairOf = (_: unknown, i: number) => lineOf('info', messageOf(i)) + lineOf('error', messageOf(i));
    const block = Buffer.from(Array.from({ length: ENTRIES_PER_WRITE }, pairOf).join(''));
    for (const sending = sendingPeriod(); sending(); ) check(writeSync(1, block) === block.length, 'write');
    writeSync(1, lineOf('error', LAST_MESSAGE));
  },

  async 'read-errors'() {
    ready();
    const expected = Array.from({ length: ENTRIES_PER_WRITE }, (_, i) => messageOf(i));
    for await (const batch of stdin().framed(lines()).batches()) {
      for (const line of batch) {
        if (line === LAST_MESSAGE) return meter.stop();
        check(line === expected[meter.count % ENTRIES_PER_WRITE], 'content');
        meter.add(1);
      }
    }
  },
});
