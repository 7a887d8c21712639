// What the ZeroMQ tests share.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { temporaryFolder } from '../harness/process.ts';
import { connectRaw } from './churn/clients.js';

export { range } from '../harness/range.ts';

export const onZeromqDriver =
  (process.env.EDGEWISE_ZMQ_DRIVER || (process.platform === 'win32' ? 'zeromq' : 'addon')) === 'zeromq';

export const ANY_PORT = 'tcp://127.0.0.1:*';

let serial = 0;
export const inproc = () => `inproc://test-${serial++}`;

export const text = (message) => message.map(String);

/** A socket that is closed after the test, and holds up no exit. */
export const open = ({ use }, Kind, options = {}) => use(new Kind({ linger: 0, ...options }));

/** Binds to a TCP port below those that systems hand out, so that no other test is given it while it is free. */
export async function bindForRebinding(socket) {
  for (let tries = 1; ; tries++) {
    try {
      return await socket.bind(`tcp://127.0.0.1:${randomInt(20_000, 32_768)}`);
    } catch (error) {
      if (!['EADDRINUSE', 'EACCES'].includes(error.code) || tries === 50) throw error;
    }
  }
}

/** Binds the first socket and connects the second to it. */
export async function link(server, client, address = inproc()) {
  await server.bind(address);
  client.connect(server.lastEndpoint);
  return [server, client];
}

/** Two linked sockets, the first of them bound. */
export function linked(context, Server, Client, options = {}) {
  const { address, server, client } = options;
  return link(open(context, Server, server), open(context, Client, client), address);
}

/** Options with which two messages fill an inproc link from the bound socket to the other. */
export const TIGHT = { server: { sendHighWaterMark: 1 }, client: { receiveHighWaterMark: 1 } };

/** Sends until there is no room, and returns how many went. */
export function fill(socket, message = 'filler') {
  let count = 0;
  while (count < 100_000 && socket.trySend(message)) count++;
  return count;
}

/** The first frames of the next messages, as text. */
export async function take(socket, count) {
  const frames = [];
  while (frames.length < count) frames.push(String((await socket.receive())[0]));
  return frames;
}

/** Whether a promise is still pending after a few turns of the event loop. */
export async function isPending(promise) {
  let pending = true;
  const settle = () => {
    pending = false;
  };
  promise.then(settle, settle);
  for (let i = 0; i < 5; i++) await turn();
  return pending;
}

/** Whether the event loop sleeps. It has many tries, since a busy machine can spoil any one. */
export async function fallsIdle() {
  for (let i = 0; i < 50; i++) {
    const before = performance.eventLoopUtilization();
    await sleep(20);
    if (performance.eventLoopUtilization(before).utilization < 0.5) return true;
  }
  return false;
}

/** Resolves to the next event of a type. */
export async function nextEvent(events, type) {
  for await (const event of events) if (event.type === type) return event;
  throw new Error(`the events ended without ${type}`);
}

/** An address to bind for each transport that this platform has. */
export const TRANSPORTS = {
  tcp: () => ANY_PORT,
  inproc,
  ...(process.platform !== 'win32' && { ipc: (context) => `ipc://${temporaryFolder(context)}/socket` }),
};

/** Waits for a state that libzmq reaches on its own threads, and announces by no event. */
export async function until(condition) {
  while (!(await condition())) await sleep(2);
}

/** The codes of the warnings given during a test, which are not printed. */
export function warnings({ defer }) {
  const codes = [];
  const printers = process.listeners('warning');
  process.removeAllListeners('warning').on('warning', ({ code }) => codes.push(code));
  defer(() => {
    process.removeAllListeners('warning');
    for (const printer of printers) process.on('warning', printer);
  });
  return codes;
}

/** A plain connection to a socket's address, destroyed after the test. */
export function plainClient({ defer }, address) {
  const socket = connectRaw(address);
  defer(() => socket.destroy());
  return socket;
}
