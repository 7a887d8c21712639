// Prints each line that anyone writes to a FIFO, until one says "quit". Waiting takes no thread.
//
//   mkfifo inbox && node --import tsx examples/fifo-reader.ts inbox
//   echo hello > inbox
import { ByteStream, lines } from '@edgewise/evented';

const [path] = process.argv.slice(2);
if (path === undefined) throw new Error('Give the path of a FIFO');

// Opened with 'r', the input would end when the first writer leaves. With 'r+' this counts as a writer too.
using fifo = ByteStream.open(path, 'r+');
console.log(`reading ${path}`);

for await (const line of fifo.framed(lines())) {
  if (line === 'quit') break;
  console.log(`got ${line}`);
}
