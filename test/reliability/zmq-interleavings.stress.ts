import { Dealer, Pair, Publisher, Pull, Push, Subscriber } from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked } from '../zmq/sockets.ts';
import { interleave } from './interleaving.ts';

const test = suite('ZeroMQ, under random reads, writes, cancelling and closing');

// A receiver reads ahead by a quarter of its high-water mark.
const sending = { sendHighWaterMark: 1, linger: 10_000 };
const receiving = { receiveHighWaterMark: 8 };
const both = { ...sending, receiveHighWaterMark: 1 };
const bytesOf = ([frame]) => frame;

interleave(test, 'Push to Pull over inproc', {
  open: (context) => linked(context, Push, Pull, { server: sending, client: receiving }),
  bytesOf,
});

interleave(test, 'Pair over inproc', {
  open: (context) => linked(context, Pair, Pair, { server: both, client: both }),
  duplex: true,
  bytesOf,
});

interleave(test, 'Dealer over TCP', {
  open: async (context) => {
    const options = {
      address: ANY_PORT,
      server: { ...both, linger: 0 },
      client: { ...both, reconnectInterval: -1 },
    };
    const [server, client] = await linked(context, Dealer, Dealer, options);
    await client.send('hello');
    await server.receive();
    return [client, server];
  },
  duplex: true,
  bytesOf,
});

interleave(test, 'a noDrop Publisher to a Subscriber', {
  open: async (context) => {
    const options = { server: { ...sending, noDrop: true }, client: receiving };
    const [publisher, subscriber] = await linked(context, Publisher, Subscriber, options);
    subscriber.subscribe();
    return [publisher, subscriber];
  },
  bytesOf,
});

test.run();
