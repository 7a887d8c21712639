// Filters that pass lines from standard input to standard output, as those of docs/streams.md and
// docs/child-processes.md do. Each reports nothing, since the program behind it measures.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { lines, stdin, stdout } from '@edgewise/evented';
import { play } from './protocol.ts';

const PATTERN = /./;

await play({
  async edgewise() {
    const output = stdout().framed(lines());
    for await (const line of stdin().framed(lines())) await output.send(line.toLowerCase());
  },

  async readline() {
    for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
      if (!process.stdout.write(`${line.toLowerCase()}\n`)) await once(process.stdout, 'drain');
    }
  },

  async 'edgewise-batches'() {
    const input = stdin().framed(lines({ invalid: 'replace' }));
    const output = stdout().framed(lines());
    for await (const batch of input.batches())
      await output.sendAll(batch.filter((line) => PATTERN.test(line)));
  },

  async 'node-chunks'() {
    let rest = '';
    for await (const chunk of process.stdin.setEncoding('utf8')) {
      const batch = (rest + chunk).split('\n');
      rest = batch.pop() as string;
      const kept = batch.filter((line) => PATTERN.test(line));
      if (kept.length > 0 && !process.stdout.write(`${kept.join('\n')}\n`))
        await once(process.stdout, 'drain');
    }
  },
});
