import * as zmq from '@edgewise/zmq';
import * as zeromq from 'zeromq';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked, TIGHT } from './sockets.ts';

const test = suite('zmq contract');

const interruptedCode = 'EAGAIN';

for (const [title, library, adapt] of [
  ['a socket', zmq, (socket) => socket],
  ['a wrapped zeromq socket', zeromq, zmq.wrap],
]) {
  // First, since it leaves long frames in libzmq. If zeromq is told that those are free just as the process ends,
  // it signals a handle that it has closed, on which libuv for Windows aborts.
  senderContract(
    test,
    title,
    async (context) => {
      const [push, pull] = await linked(context, library.Push, library.Pull, {
        server: { sendHighWaterMark: 4 },
        client: TIGHT.client,
      });
      const sender = adapt(push);
      return {
        sender,
        // Long enough that zeromq would not copy it.
        valueFor: (id) => Buffer.alloc(200, id),
        take: async () => [(await pull.receive())[0][199]],
        invalid: ['a', 'b', Symbol('c')],
        clog: () => Array(20).fill(Buffer.alloc(200)),
        limitQueue() {
          sender.queueLimit = 4;
        },
        scribble: (value) => value.fill(255),
      };
    },
    { interruptedCode },
  );

  receiverContract(
    test,
    title,
    async (context) => {
      const [push, pull] = await linked(context, library.Push, library.Pull, { address: ANY_PORT });
      const sender = context.use(adapt(push));
      return {
        receiver: adapt(pull),
        put: (ids) => sender.sendAll(ids.map((id) => ['id', Buffer.of(id)])),
        idsOf: ([, id]) => [...id],
      };
    },
    { ends: false, interruptedCode },
  );
}

test.run();
