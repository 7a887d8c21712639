import * as stable from '@edgewise/zmq';
import * as draft from '@edgewise/zmq/draft';
import { abuse, abuseMethods, finish } from './abuse.js';

const { bridge, Context, Observer, Pair, Socket, wrap } = stable;

// Protected: they take libzmq's own numbers, for a subclass that knows what it does.
const HIDDEN = ['Bool', 'Int32', 'Uint32', 'Int64', 'Uint64', 'String'].flatMap((kind) => [
  `get${kind}Option`,
  `set${kind}Option`,
]);

stable.context.blocky = false;
process.removeAllListeners('warning');

let serial = 0;
const valid = () => [
  `inproc://junk-${serial++}`,
  ['a', 'b'],
  { routingId: 1, group: 'g' },
  { timeout: 0 },
  1,
];

function pair() {
  const sockets = [new Pair(), new Pair()];
  sockets[0].bindSync(`inproc://pair-${serial++}`);
  sockets[1].connect(sockets[0].lastEndpoint);
  return sockets;
}

await abuseMethods(() => [...pair(), ...valid()], HIDDEN);
for (const Kind of Object.values({ ...stable, ...draft }).filter(
  (each) => each?.prototype instanceof Socket,
)) {
  await abuse(`new ${Kind.name}`, (...args) => new Kind(...args), valid);
  await abuseMethods(() => [new Kind(), ...valid()], HIDDEN);
}

await abuseMethods(() => [new Context(), ...valid()], HIDDEN);
await abuseMethods(() => ((sockets) => [sockets[0].events, ...sockets, 'accept'])(pair()), HIDDEN);
await abuseMethods(() => ((sockets) => [new stable.Proxy(...sockets), ...sockets])(pair()), HIDDEN);
for (const Kind of [Context, Observer, stable.Proxy]) {
  await abuse(`new ${Kind.name}`, (...args) => new Kind(...args), pair);
}
for (const call of [bridge, wrap, stable.curveKeyPair]) await abuse(call.name, call, pair);
await finish();
