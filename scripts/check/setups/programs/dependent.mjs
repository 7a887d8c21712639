// A package that was written for zeromq. It reports which one it got, and the files that libzmq came from.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Pull, Push } from 'zeromq';
import { Client } from 'zeromq/draft.js';
import v5 from 'zeromq/v5-compat.js';

const require = createRequire(import.meta.url);

export async function report() {
  const [pull, push] = [new Pull(), new Push()];
  await pull.bind('tcp://127.0.0.1:*');
  push.connect(pull.lastEndpoint);
  await Promise.all([push.send('x'), pull.receive()]);
  new Client().close();
  const libraries = readFileSync('/proc/self/maps', 'utf8').match(/\b(libzmq|addon\.node)/g);
  return {
    name: require('zeromq/package.json').name,
    oneCopy: require('zeromq/draft').Client === Client && require('zeromq/v5-compat').default === v5,
    libraries: [...new Set(libraries)],
    Pull,
  };
}
