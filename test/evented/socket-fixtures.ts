import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Socket, selector } from '@edgewise/core';
import { countLingering } from '@edgewise/core/internal';
import { reactor } from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { runtime } from '../harness/runtimes.ts';

export const unlessLinux = process.platform !== 'linux' && 'needs Linux';

export const unlessSplice = selector !== 'epoll' && 'needs splice';

/** The reason to skip a test, on a host with no IPv6 loopback. */
export const unlessIpv6 = (() => {
  try {
    return Socket.bind({ host: '::1' }).close();
  } catch {
    return 'needs IPv6';
  }
})();

/** A `lookup` that gives these addresses for any name. */
export const lookupOf =
  (...hosts) =>
  (_name, _options, callback) =>
    setImmediate(
      callback,
      null,
      hosts.map((address) => ({ address })),
    );

// Deno opens a pair of sockets for signals half a second after it starts, unless a listener has made it do so.
if (runtime === 'deno') process.once('SIGWINCH', () => {}).removeAllListeners('SIGWINCH');

/** What is open, to compare before and after. The reactor must be running already. */
export const census = () => ({
  sources: reactor.stats().sources,
  descriptors: unlessLinux ? undefined : readdirSync('/proc/self/fd').length - countLingering(),
});

/** Fails if more is open than at an earlier census. Less may be, since what earlier tests left can be collected. */
export function assertNoLeak(before) {
  const now = census();
  const grown = now.sources > before.sources || now.descriptors > before.descriptors;
  assert.ok(!grown, `${JSON.stringify(before)} were open, and now ${JSON.stringify(now)}`);
}

/** Counts the calls of a method of every `Socket`, until the test ends. `fake` may stand in for it. */
export function spyOnSockets({ defer }, method, fake = (real, _count, _socket) => real()) {
  const original = Socket.prototype[method];
  const spy = { calls: 0 };
  Socket.prototype[method] = function (...args) {
    return fake(() => original.apply(this, args), ++spy.calls, this);
  };
  defer(() => {
    Socket.prototype[method] = original;
  });
  return spy;
}

/** Runs both contracts on a kind of stream. `pair(context)` gives two that are connected. */
export function streamContracts(test, title, pair) {
  receiverContract(test, title, async (context) => {
    const [receiver, peer] = await pair(context);
    return {
      receiver,
      put: (ids) => peer.write(Buffer.from(ids)),
      idsOf: (chunk) => [...chunk],
      end: () => peer.end(),
    };
  });
  senderContract(test, title, async (context) => {
    const [sender, peer] = await pair(context);
    sender.sendBufferSize = 65_536;
    return {
      sender,
      valueFor: (id) => Buffer.of(id),
      take: () => peer.receive(),
      invalid: 7,
      clog: () => [Buffer.alloc(2 * 1024 * 1024)],
      limitQueue() {
        sender.queueLimit = 1024;
      },
      scribble: (value) => value.fill(255),
    };
  });
}

/** Runs the Receiver contract on a kind of listener. A connection stands for the byte that comes over it. */
export function listenerContract(test, title, bind, Connection, options = {}) {
  const open = async (context) => {
    const receiver = context.use(await bind(context));
    const read = new WeakMap();
    return {
      receiver,
      async put(ids) {
        for (const id of ids)
          await context.use(await Connection.connect(receiver.localAddress)).send(Buffer.of(id));
      },
      async idsOf(connection) {
        if (!read.has(connection)) read.set(connection, context.use(connection).receive());
        return [...(await read.get(connection))];
      },
    };
  };
  receiverContract(test, title, open, { ends: false, ...options });
}
