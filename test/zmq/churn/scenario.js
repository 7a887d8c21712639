// One service on one transport: a well-behaved peer that must always be served, and visitors that come and go.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { connectRaw, handshake, openClient } from './clients.js';
import { compose, parse } from './messages.js';

const TIGHT = { receiveHighWaterMark: 1, sendHighWaterMark: 20, sendTimeout: 0, relaxed: true };
const MOST_STALLED = 3;
const VISITS_PER_REBIND = 100;

const TORN_MESSAGE = Buffer.from('\x01\0\x01\x04torn\0\x64half', 'latin1');
const WIRE_NAMES = { Request: 'REQ', Subscriber: 'SUB', XSubscriber: 'XSUB' };

function tolerateTimeout(error) {
  if (error.code !== 'EAGAIN') throw error;
}

export class Scenario {
  /** What it is waiting for, for the report of a hang. */
  doing = 'starting';
  #visits = 0;
  #sent = 0;
  #arrived = -1;
  #stalled = [];
  #good;
  #onArrival = () => {};

  constructor({ zmq, name, service, transport, tools, random }) {
    Object.assign(this, { zmq, name, service, transport, random });
    const collect = (sender, n) => sender === 'good' && this.#arrive(n);
    ({ socket: this.socket, emit: this.emit } = service.start({ ...tools, collect }));
    this.tools = tools;
    this.#bind();
  }

  async begin() {
    if (this.service.exclusive) return;
    this.#good = this.#connect({});
    if (!this.emit) return;
    void this.#listen();
    // A subscriber misses what is published before its subscription has arrived. The tries are few, since they
    // would otherwise fill its queue while libzmq's thread is held up, and the next message would be dropped.
    for (let patience = 1; this.#arrived < 0; patience *= 2) {
      await this.#emitNext();
      if (this.#arrived < 0) await this.#nextArrival(patience);
    }
    this.strict = this.service.style === 'publish';
  }

  /** Has the well-behaved peer served once. */
  async serve() {
    this.doing = 'serving the good peer';
    const { style, exclusive } = this.service;
    const n = this.#sent;
    if (exclusive) await this.#serveAlone();
    else if (style === 'answer') {
      await this.#good.post('good', this.#sent++);
      assert.deepEqual(parse(await this.#good.next()), ['good', n]);
    } else if (style === 'deal') {
      while (this.#arrived < n) await Promise.all([this.#emitNext(), turn()]);
    } else {
      this.strict = true;
      await (this.emit ? this.#emitNext() : this.#good.post('good', this.#sent++));
      while (this.#arrived < n) await new Promise((resolve) => (this.#onArrival = resolve));
    }
  }

  /** One visitor comes, and one leaves, in a way that the seed chooses. */
  async visit() {
    const { random, service, transport } = this;
    if (++this.#visits % VISITS_PER_REBIND === 0) await this.#releaseTurnedAway();
    const way = ['close', 'disconnect', 'reconnect', 'stall', 'restart', 'tear'][random(6)];
    if (way === 'tear' && transport !== 'inproc' && service.client !== 'raw') return this.#tear();
    if (way === 'restart' && service.named) return this.#restart(`visitor ${random(3)}`);
    const visitor = this.#connect(TIGHT);
    for (let n = random(way === 'stall' ? 60 : 6); n > 0; n--)
      await visitor.post('visitor', n).catch(() => {});
    if (random(4) > 0) await (service.exclusive ? turn() : this.serve());
    if (way === 'disconnect' || way === 'reconnect') this.#disconnect(visitor);
    // libzmq can deadlock in closing a draft socket that has two inproc connections to one peer.
    const reconnects = service.client !== 'raw' && !(service.draft && transport === 'inproc');
    if (way === 'reconnect' && reconnects) visitor.socket.connect(this.address);
    if (way === 'stall' && !service.exclusive) {
      if (this.#stalled.push(visitor) > MOST_STALLED) this.#stalled.shift().socket.close();
    } else visitor.socket.close();
    await this.serve();
  }

  /** Sends away the visitors that are left. */
  async clear() {
    for (const { socket } of this.#stalled.splice(0)) socket.close();
    await this.serve();
    await this.#releaseTurnedAway();
    this.doing = 'nothing';
  }

  close() {
    this.#good?.socket.close();
  }

  #bind() {
    this.socket.bindSync(this.tools.address(this.transport));
    this.address = this.socket.lastEndpoint;
  }

  /**
   * libzmq keeps the connection of a peer that a Pair has turned away, with its buffers, until the address is
   * unbound. The manual tells such a server to bind again now and then. To do so only at the end is not enough,
   * because malloc keeps the memory of the thousands that have gathered by then.
   */
  async #releaseTurnedAway() {
    if (!this.service.exclusive || this.transport === 'inproc') return;
    await this.socket.unbind(this.address);
    this.#bind();
  }

  #connect(options) {
    return openClient(this.zmq, this.service, this.address, options);
  }

  // An inproc connection that the other side has ended is no longer there to disconnect.
  #disconnect({ socket }) {
    try {
      socket.disconnect(this.address);
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
  }

  #emitNext() {
    return this.emit(compose('good', this.#sent++, this.service.draft));
  }

  async #listen() {
    const good = this.#good;
    while (!good.socket.closed) {
      const frames = await good.next().catch((error) => assert.ok(good.socket.closed, error));
      if (frames) this.#arrive(parse(frames)[1]);
    }
  }

  #arrive(n) {
    const inOrder = this.strict ? n === this.#arrived + 1 : n > this.#arrived || this.service.exclusive;
    assert.ok(inOrder, `${this.name} over ${this.transport}: ${n} came after ${this.#arrived}`);
    this.#arrived = Math.max(n, this.#arrived);
    this.#onArrival();
  }

  /** Waits for the next message, for at most `patience` ms. */
  async #nextArrival(patience) {
    let timer;
    await new Promise((resolve) => {
      this.#onArrival = resolve;
      timer = setTimeout(resolve, patience);
    });
    clearTimeout(timer);
  }

  /** A Pair has one peer at a time, and the last visitor may still be arriving, so this tries one after another. */
  async #serveAlone() {
    for (let patience = 5; ; patience *= 2) {
      const peer = this.#connect({ sendTimeout: patience });
      const n = this.#sent++;
      await peer.post('good', n).catch(tolerateTimeout);
      await this.#nextArrival(this.#arrived === n ? 0 : patience);
      peer.socket.close();
      if (this.#arrived === n) return;
    }
  }

  /**
   * A peer leaves some answers unread, and a new one takes over its routing id. The old one has either closed, or
   * stays connected in silence, as after a power cut. It sends nothing once it has been replaced, because libzmq
   * would then keep its connection until the address is unbound. The manual lists that fault under `handover`.
   */
  async #restart(routingId) {
    this.doing = `serving ${routingId} across its restart`;
    const old = await this.#join({ ...TIGHT, routingId }, 'visitor');
    for (let n = this.random(6); n > 0; n--) await old.post('visitor', n).catch(() => {});
    if (this.random(2) === 0) old.socket.close();
    const successor = await this.#join({ routingId }, 'restarted');
    for (const { socket } of [old, successor]) socket.close();
    await this.serve();
  }

  /** Connects a peer and has it answered. Answers to the last holder of its routing id may crowd out its first. */
  async #join(options, sender) {
    const peer = this.#connect(options);
    const n = this.#sent;
    for (let patience = 50; ; patience *= 2) {
      peer.socket.receiveTimeout = patience;
      try {
        await peer.post(sender, n);
        while (parse(await peer.next()).join() !== `${sender},${n}`);
        return peer;
      } catch (error) {
        tolerateTimeout(error);
      }
    }
  }

  /** A peer dies in the middle of a message. */
  async #tear() {
    const { client } = this.service;
    const socket = connectRaw(this.address);
    socket.write(
      Buffer.concat([handshake({ 'Socket-Type': WIRE_NAMES[client] ?? client.toUpperCase() }), TORN_MESSAGE]),
    );
    this.doing = 'greeting a peer';
    await new Promise((resolve) => socket.once('data', resolve).once('close', resolve));
    if (!this.service.exclusive) await this.serve();
    socket.destroy();
    await this.serve();
  }
}
