// Each reading of ZMQ_EVENTS silences the socket's descriptor. These make a peer act just before one of them,
// as another thread can.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { fill, isPending, link, onZeromqDriver, open, range, TIGHT, take, warnings } from './sockets.ts';

const test = suite('the zeromq driver');
const skip = !onZeromqDriver && 'the addon driver is in use';

const ZMQ_EVENTS = 15;

/** Opens a socket that runs on a subclass of zeromq's native socket. */
function spied(context, Kind, options, extend) {
  // The driver's own copy of zeromq, which need not be the one that the tests import.
  const native = createRequire(import.meta.resolve('@edgewise/zmq'))('upstream-zeromq/lib/native.js');
  const { Socket } = native;
  native.Socket = extend(Socket);
  try {
    return open(context, Kind, options);
  } finally {
    native.Socket = Socket;
  }
}

/** A Dealer that calls `beforeReading` each time that it is about to read ZMQ_EVENTS. */
function spiedDealer(context, beforeReading) {
  const extend = (Socket) =>
    class extends Socket {
      get readable() {
        beforeReading();
        return super.readable;
      }
      get writable() {
        beforeReading();
        return super.writable;
      }
      getInt32Option(id) {
        if (id === ZMQ_EVENTS) beforeReading();
        return super.getInt32Option(id);
      }
    };
  return spied(context, zmq.Dealer, TIGHT.server, extend);
}

for (const [direction, act] of [
  ['receive', (peer) => peer.trySend('news')],
  ['send', (peer) => peer.tryReceive()],
]) {
  test(
    `a ${direction} wakes, whichever reading of the events its wake-up comes before`,
    async (context) => {
      for (let chosen = 0; chosen < 100; chosen++) {
        let readings = -Infinity;
        const socket = spiedDealer(context, () => readings++ === chosen && act(peer));
        const peer = open(context, zmq.Dealer, TIGHT.client);
        await link(socket, peer);
        fill(socket);
        readings = 0;
        const waits = { receive: socket.receive(), send: socket.send('last') };
        for (const wait of Object.values(waits)) wait.catch(() => {});
        await isPending(waits[direction]);
        if (readings <= chosen) return assert.ok(chosen > 0, 'the readings were not seen');
        await waits[direction];
        socket.close();
      }
      assert.fail('an idle socket keeps reading its events');
    },
    { skip },
  );
}

test(
  'requests that arrive between the frames of a plain message give no later request to their subscriber',
  async (context) => {
    warnings(context);
    const [first, second] = [open(context, zmq.XSubscriber), open(context, zmq.XSubscriber)];
    const requests = range(200).map(() => '\x01');
    const extend = (Socket) =>
      class extends Socket {
        receive() {
          for (const request of requests.splice(0)) first.trySend(request);
          return super.receive();
        }
      };
    const publisher = spied(context, zmq.XPublisher, { manual: true }, extend);
    await link(publisher, first);
    second.connect(publisher.lastEndpoint);
    // libzmq handles commands at every hundredth frame that it gives.
    await first.send(Array(100).fill('plain'));
    await take(publisher, 201);
    await second.send('\x01private');
    await publisher.receive();
    publisher.subscribe('private');
    await publisher.send('private');
    assert.deepEqual([first.readable, second.readable], [false, true]);
  },
  { skip },
);

test.run();
