// Needs each thing that a bundle cannot hold: both addons, libzmq and the pool's worker.
import { resolve } from 'node:path';
import { Pool } from '@edgewise/evented';
import { Pull, Push } from '@edgewise/zmq';
import required from './required.cjs';

async function main() {
  if (required.Pull !== Pull) throw new Error('import and require gave two copies');
  const [pull, push] = [new Pull(), new Push()];
  await pull.bind('inproc://bundled');
  push.connect('inproc://bundled');
  await push.send('21');
  const pool = await Pool.start(resolve('worker.mjs'), { workers: 1 });
  console.log(await pool.run(0, 'double', Number(await pull.receive())));
  await pool.terminate();
}

main();
