import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';
import { Events, Poll, pipe, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { slowdown } from '../harness/suite.ts';

// Reasons to skip a test.
export const notLinux = process.platform !== 'linux' && 'needs Linux';
export const notUnix = process.platform === 'win32' && 'needs Unix';
export const noIpv6 =
  !Object.values(networkInterfaces()).some((list) => list.some(({ address }) => address === '::1')) &&
  'needs IPv6 on loopback';
export const lacks = (command, ...args) =>
  spawnSync(command, args, { stdio: 'ignore' }).status !== 0 && `needs ${command}`;

/** One poll, as `[token, flags]` pairs in the order of their tokens. */
export function collect(poll, timeout = 0) {
  const events = new Events(64);
  poll.pollSync(events, timeout);
  return [...events].map(({ token, ready }) => [token, ready]).sort(([a], [b]) => a - b);
}

/** The same, for a poll that must give something. */
export const next = (poll) => collect(poll, 10_000 * slowdown);

/** Blocks until a source has every flag of `wanted`, and returns all that it has. */
export function until(source, wanted) {
  const poll = new Poll();
  try {
    poll.register(source, 0, wanted, { mode: 'level' });
    const deadline = performance.now() + 10_000 * slowdown;
    while (performance.now() < deadline) {
      const ready = collect(poll, 100)[0]?.[1] ?? 0;
      if (Ready.contains(ready, wanted)) return ready;
    }
    assert.fail(`the source never became ${Ready.format(wanted)}`);
  } finally {
    poll.close();
  }
}

/** The two ends of a TCP connection on loopback. */
export function tcpPair(use, host = '127.0.0.1') {
  const listener = use(Socket.listen({ host }));
  const client = use(Socket.connect(listener.localAddress));
  until(listener, Ready.READABLE);
  const server = use(listener.accept());
  listener.close();
  until(client, Ready.WRITABLE);
  client.noDelay = server.noDelay = true;
  return [client, server];
}

/** A reader and a writer: a pipe, or on Windows, which has none, a TCP connection. */
export const conduit = (use) => (notUnix ? tcpPair(use) : pipe().map(use));

/** Writes, and returns once the other end can read. */
export function deliver(from, to, text = 'x') {
  from.write(text);
  until(to, Ready.READABLE);
}

const scratch = Buffer.alloc(65_536);

/** One read, as text: empty at the end of input. */
export function readText(source) {
  const count = source.read(scratch);
  return count === WOULD_BLOCK ? count : scratch.toString('utf8', 0, count);
}

/** Reads until it would block or the input ends. Returns the count of bytes. */
export function drain(source) {
  let total = 0;
  for (let count = source.read(scratch); count !== WOULD_BLOCK && count > 0; count = source.read(scratch)) {
    total += count;
  }
  return total;
}

/** Writes until it would block. Returns the count of bytes. */
export function fill(sink) {
  let total = 0;
  for (let count = sink.write(scratch); count !== WOULD_BLOCK; count = sink.write(scratch)) total += count;
  return total;
}

/** How many times the event loop turns while `work` is awaited. An idle loop turns a few times at most. */
export async function turnsDuring(work) {
  // Each step of a collection that is under way would turn the loop too.
  globalThis.gc?.();
  let turns = 0;
  let counting = true;
  const count = () => {
    turns++;
    if (counting) setImmediate(count).unref();
  };
  setImmediate(count).unref();
  await work();
  counting = false;
  return turns;
}
