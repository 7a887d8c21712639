// A zeromq socket under remote control: each line in is a command, and each line out its result.
import { createInterface } from 'node:readline';
import zeromq from 'zeromq';

let socket;
const commands = {
  open(kind, options) {
    socket?.close();
    socket = new zeromq[kind]({ ...options, linger: 0 });
  },
  bind: (address) => socket.bind(address).then(() => socket.lastEndpoint),
  connect: (address) => socket.connect(address),
  subscribe: (prefix) => socket.subscribe(prefix),
  send: (frames) => socket.send(frames.map((frame) => Buffer.from(frame, 'latin1'))),
  receive(timeout) {
    socket.receiveTimeout = timeout;
    return socket.receive().then(
      (frames) => frames.map((frame) => frame.toString('latin1')),
      () => null,
    );
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [command, ...args] = JSON.parse(line);
  console.log(JSON.stringify((await commands[command](...args)) ?? null));
}
