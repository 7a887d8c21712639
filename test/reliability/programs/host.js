// One of three hosts that carry a feed, a pipeline and requests. The last prints what it receives.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  bridge,
  Dealer,
  Publisher,
  Pull,
  Push,
  Reply,
  Request,
  Router,
  Subscriber,
  XPublisher,
  XSubscriber,
} from '@edgewise/zmq';

const [role, host] = process.argv.slice(2);
const [FEED, PIPELINE, REQUESTS] = [5001, 5002, 5003];

// The pipeline has no heartbeat, so TCP keeps its connection across a cut.
const patient = { connectTimeout: 200, reconnectInterval: 20 };
const watchful = { ...patient, heartbeatInterval: 100, heartbeatTimeout: 400 };

function connected(socket, port) {
  socket.connect(`tcp://${host}:${port}`);
  return socket;
}

function bound(socket, port) {
  socket.bindSync(`tcp://*:${port}`);
  return socket;
}

async function count(socket) {
  for (let i = 0; ; i++) await Promise.all([socket.send(i), sleep(5)]);
}

async function print(name, socket) {
  for await (const [frame] of socket) console.log(name, String(frame));
}

const roles = {
  publisher() {
    const reply = connected(new Reply(patient), REQUESTS);
    return [
      count(connected(new Publisher(patient), FEED)),
      count(connected(new Push(patient), PIPELINE)),
      (async () => {
        for await (const message of reply) await reply.send(message);
      })(),
    ];
  },
  bridge: () => [
    bridge(bound(new XSubscriber(), FEED), bound(new XPublisher(), FEED + 10)),
    bridge(bound(new Pull(), PIPELINE), bound(new Push(), PIPELINE + 10)),
    bridge(bound(new Router(), REQUESTS + 10), bound(new Dealer(), REQUESTS)),
  ],
  subscriber() {
    const subscriber = new Subscriber(watchful);
    subscriber.events.on('disconnect', () => console.log('disconnect 0'));
    subscriber.subscribe();
    const request = connected(new Request(watchful), REQUESTS + 10);
    return [
      print('feed', connected(subscriber, FEED + 10)),
      print('pipeline', connected(new Pull(patient), PIPELINE + 10)),
      (async () => {
        for (let i = 0; ; i++) {
          const reply = await request.request(i, { timeout: 300 }).catch((error) => {
            if (error.code !== 'ETIMEDOUT') throw error;
          });
          if (reply && String(reply) !== String(i)) throw new Error(`request ${i} got the reply ${reply}`);
          if (reply) console.log('request', String(i));
          await sleep(5);
        }
      })(),
    ];
  },
};

await Promise.all(roles[role]());
