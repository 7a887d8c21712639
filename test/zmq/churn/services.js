// A server for each pattern. Each is written as it would be for zeromq, so that it can run on that package too.
//
// `client` is the type of its peers. A server of the style 'answer' echoes, 'collect' gives what it receives to
// `collect`, 'publish' has `emit` reach every peer, and 'deal' has it reach one.
import { parse } from './messages.js';

/** A failed send is the affair of that peer alone. */
function tolerate(error) {
  if (!['EHOSTUNREACH', 'EAGAIN', 'EBADF'].includes(error.code)) throw error;
}

/** zeromq's pending receive misses an inproc peer that its socket then connects to, so loops begin after that. */
const wired = Promise.resolve();

async function echo(socket, reply = (message) => socket.send(message)) {
  await wired;
  for await (const message of socket) {
    const sending = reply(message).catch(tolerate);
    // zeromq allows one send at a time, and has been told not to wait.
    if (!socket.trySend) await sending;
  }
}

async function drain(socket, take) {
  await wired;
  for await (const message of socket) take(message);
}

const answering = (server, client, options, reply) => ({
  client,
  style: 'answer',
  start({ open, noWait }) {
    const socket = open(server, { ...options, ...noWait });
    void echo(socket, reply?.(socket));
    return { socket };
  },
});

const collecting = (server, client) => ({
  client,
  style: 'collect',
  start({ open, collect }) {
    const socket = open(server);
    void drain(socket, (message) => collect(...parse(message)));
    return { socket };
  },
});

const emitting = (style, server, client, ...label) => ({
  client,
  style,
  start({ open }) {
    const socket = open(server);
    if (server === 'XPublisher') void drain(socket, () => {});
    return { socket, emit: (message) => socket.send(message, ...label) };
  },
});

/** The socket that peers come to is bridged to one whose only peer is the server proper. */
const bridged = (service, [outer, options], inner, transform) => ({
  ...service,
  start(tools) {
    const { socket: server, emit } = service.start(tools);
    const [socket, hidden] = [tools.open(outer, options), tools.open(inner)];
    const address = tools.address('inproc');
    hidden.bindSync(address);
    server.connect(address);
    tools.bridge(socket, hidden, transform);
    return { socket, emit };
  },
});

const MANDATORY = { mandatory: true, handover: true };
const reply = answering('Reply', 'Request');
const worker = answering('Reply', 'Dealer');

export const SERVICES = {
  router: { ...answering('Router', 'Dealer', { handover: true }), named: true },
  'mandatory router': { ...answering('Router', 'Dealer', MANDATORY), named: true },
  reply,
  stream: {
    ...answering('Stream', 'raw', {}, (socket) => async (message) => {
      if (message[1].length > 0) await socket.send(message);
    }),
    transports: ['tcp', 'ipc'],
  },
  pull: collecting('Pull', 'Push'),
  dealer: collecting('Dealer', 'Dealer'),
  pair: { ...collecting('Pair', 'Pair'), exclusive: true },
  push: emitting('deal', 'Push', 'Pull'),
  publisher: emitting('publish', 'Publisher', 'Subscriber'),
  xpublisher: emitting('publish', 'XPublisher', 'XSubscriber'),
  server: {
    ...answering('Server', 'Client', {}, (socket) => (message) => socket.send(...message)),
    draft: true,
  },
  gather: { ...collecting('Gather', 'Scatter'), draft: true },
  scatter: { ...emitting('deal', 'Scatter', 'Gather'), draft: true },
  radio: { ...emitting('publish', 'Radio', 'Dish', { group: 'all' }), draft: true },
  'request bridge': { ...bridged(worker, ['Router', MANDATORY], 'Dealer'), named: true, envelope: [''] },
  'transforming bridge': bridged(reply, ['Router', MANDATORY], 'Dealer', (message) => message),
  'pipeline bridge': bridged(collecting('Pull', 'Push'), ['Pull'], 'Push'),
  'topic bridge': bridged(emitting('publish', 'Publisher', 'Subscriber'), ['XPublisher'], 'XSubscriber'),
};
