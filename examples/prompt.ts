// A source of your own: a prompt made of nothing but PollEvented and Node's synchronous calls, which throw
// EAGAIN when they would block. It counts the words of each line, until Ctrl-D.
//
//   node --import tsx examples/prompt.ts
import { readSync, writeSync } from 'node:fs';
import { END, PollEvented } from '@edgewise/evented';

using input = new PollEvented({ fd: 0 });
using output = new PollEvented({ fd: 1 });

const buffer = Buffer.alloc(4096);
let unread = Buffer.alloc(0);
const answers = input.receiver(({ fd }) => {
  while (!unread.includes('\n')) {
    const count = readSync(fd, buffer);
    if (count === 0 && unread.length === 0) return END;
    unread = Buffer.concat([unread, count > 0 ? buffer.subarray(0, count) : Buffer.from('\n')]);
  }
  const line = unread.subarray(0, unread.indexOf('\n'));
  unread = unread.subarray(line.length + 1);
  return line.toString();
});

// After EAGAIN the same value comes again, so this remembers how much of it has gone.
let written = 0;
const screen = output.sender(({ fd }, text: string) => {
  const bytes = Buffer.from(text);
  while (written < bytes.length) written += writeSync(fd, bytes, written);
  written = 0;
});

await screen.send('> ');
for await (const answer of answers) await screen.send(`words: ${answer.match(/\S+/g)?.length ?? 0}\n> `);
await screen.send('bye\n');
