// Outside a test runner's realm, sinon replaces the exports of node:timers as well as the globals.
const assert = require('node:assert/strict');

const [fakeTimers, moment] = process.argv.slice(2);
const install = () => require(fakeTimers).install();

let clock = moment === 'before' && install();
const { pipe } = require('@edgewise/evented');
const { Pull, Push } = require('@edgewise/zmq');
clock ||= install();

async function main() {
  const [reader, writer] = pipe();
  await assert.rejects(reader.read({ timeout: 1 }), { code: 'ETIMEDOUT' });
  const read = reader.read({ timeout: 60_000 });
  clock.tick(120_000);
  await writer.end();
  assert.equal(await read, null);

  const [pull, push] = [new Pull(), new Push()];
  await pull.bind('tcp://127.0.0.1:*');
  push.connect(pull.lastEndpoint);
  const sent = push.sendAll(Array.from({ length: 5000 }, String));
  for (let i = 0; i < 5000; i++) await pull.receive();
  await sent;
  clock.uninstall();
  console.log('done');
}

main();
