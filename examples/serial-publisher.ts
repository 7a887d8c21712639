// Publishes the records of a serial line over ZeroMQ, and carries on when the device is unplugged and comes back.
// A record is a line such as "temperature=21.5".
// Usage: serial-publisher.ts <device> [address to publish on]
import { setTimeout as sleep } from 'node:timers/promises';
import { ByteStream, configureTerminal, delimited } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { Publisher } from '@edgewise/zmq';
import { filter, map, pipe } from 'rxjs';

const [device, address = 'tcp://127.0.0.1:*'] = process.argv.slice(2);
if (device === undefined) throw new Error('Give the path of a serial device');

const publisher = new Publisher();
await publisher.bind(address);
console.log(`publishing on ${publisher.lastEndpoint}`);

const toMessages = pipe(
  map((record: Buffer) => String(record).trim().split('=')),
  filter((fields) => fields.length === 2),
);

for (let lastTrouble = ''; ; await sleep(250)) {
  try {
    using line = ByteStream.open(device, 'r+');
    configureTerminal(line, { raw: true, baudRate: 115_200 });
    console.log(`reading ${device}`);
    lastTrouble = '';
    // Unlike lines(), delimited() fails on the half of a record that an unplugged device leaves.
    await relay(line.framed(delimited('\n')), toMessages, publisher);
  } catch (error) {
    if (String(error) !== lastTrouble) console.error(String(error));
    lastTrouble = String(error);
  }
}
