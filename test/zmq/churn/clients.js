// The peers of a service: ZeroMQ sockets, and plain connections for a Stream.
import { connect } from 'node:net';
import { compose } from './messages.js';

export function connectRaw(address) {
  const [, host, port] = address.match(/^tcp:\/\/(.*):(\d+)$/) ?? [];
  const socket = host ? connect({ host, port, noDelay: true }) : connect(address.slice('ipc://'.length));
  return socket.on('error', () => {});
}

/** What a peer without security sends first: its greeting, and the properties that it claims. */
export function handshake(properties) {
  const greeting = Buffer.alloc(64);
  greeting.set([0xff, 0, 0, 0, 0, 0, 0, 0, 1, 0x7f, 3, 0, ...Buffer.from('NULL')]);
  const sized = (text) => String.fromCharCode(text.length) + text;
  const claims = Object.entries(properties).map(([name, value]) => `${sized(name)}\0\0\0${sized(value)}`);
  return Buffer.concat([greeting, Buffer.from(`\x04${sized(sized('READY') + claims.join(''))}`, 'latin1')]);
}

/** A plain connection with the calls of a ZeroMQ socket. A message is a line. */
class LineClient {
  #socket;
  #chunks;
  #text = '';

  connect(address) {
    this.#socket = connectRaw(address);
  }

  async send(message) {
    this.#socket.write(`${message}\n`);
  }

  async receive() {
    this.#chunks ??= this.#socket[Symbol.asyncIterator]();
    while (!this.#text.includes('\n')) {
      const { value, done } = await this.#chunks.next();
      if (done) throw new Error('the Stream hung up');
      this.#text += value;
    }
    const [line] = this.#text.split('\n', 1);
    this.#text = this.#text.slice(line.length + 1);
    return [line];
  }

  disconnect() {
    this.#socket.end();
  }

  close() {
    this.#socket.destroy();
  }
}

/** Connects a peer to a service. Its `post` sends a numbered message, if its type can. */
export function openClient(zmq, { client, draft, envelope = [] }, address, options) {
  const socket = client === 'raw' ? new LineClient() : new zmq[client]({ linger: 0 });
  for (const [name, value] of Object.entries(options)) if (name in socket) socket[name] = value;
  socket.connect(address);
  if (client === 'Subscriber') socket.subscribe();
  if (client === 'Dish') socket.join('all');
  if (client === 'XSubscriber') socket.send('\x01');
  const sends = client !== 'XSubscriber' && ('sendTimeout' in socket || client === 'raw');
  const single = draft || client === 'raw';
  return {
    socket,
    async post(sender, n) {
      const message = compose(sender, n, single);
      if (sends) await socket.send(single ? message : [...envelope, ...message]);
    },
    async next() {
      const frames = await socket.receive();
      return frames.slice(envelope.length, single ? 1 : undefined);
    },
  };
}

export async function loadLibrary(name) {
  const [{ default: main }, { default: drafts }] = [await import(name), await import(`${name}/draft.js`)];
  return { ...main, ...drafts };
}
