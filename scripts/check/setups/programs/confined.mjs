// Runs under the permission model, with a file as its argument that it may not read.
import assert from 'node:assert/strict';
import { ByteStream } from '@edgewise/evented';
import { Pull, Push } from '@edgewise/zmq';

assert.throws(() => ByteStream.open(process.argv[2]), { code: 'ERR_ACCESS_DENIED' });
assert.throws(() => ByteStream.open('allowed', 'w'), { code: 'ERR_ACCESS_DENIED' });

const [pull, push] = [new Pull(), new Push()];
await pull.bind('tcp://127.0.0.1:*');
push.connect(pull.lastEndpoint);
await push.send(await ByteStream.open('allowed').readToEnd());
console.log(String(await pull.receive()));
