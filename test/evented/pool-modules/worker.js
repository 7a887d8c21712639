import { threadId } from 'node:worker_threads';
import { WOULD_BLOCK } from '@edgewise/core';
import { ChannelSender, lines } from '@edgewise/evented';

let events;
let fatal;
let bytesRead = 0;

export async function init(data) {
  if (data?.failure && Atomics.load(data.failure, 0))
    throw Object.assign(new Error('no'), { code: 'E_INIT' });
  if (data?.exit) process.exit(5);
  fatal = data?.fatal;
  if (data?.hang) await new Promise(() => setInterval(() => {}, 1000));
  if (data?.events) events = ChannelSender.from(data.events);
  return { threadId, served: 0, finished: 0, running: 0 };
}

/** Answers each line with its thread's id, unless the line is a command. */
export async function connection(stream, state) {
  if (fatal && Atomics.exchange(fatal, 0, 0)) process.exit(6);
  state.served++;
  try {
    for await (const line of stream.framed(lines())) {
      if (line === 'throw') throw Object.assign(new RangeError('bad line'), { code: 'E_LINE' });
      if (line === 'large') return void stream.write(Buffer.alloc(8_000_000));
      if (line === 'impatient') stream.disposeTimeout = 10;
      if (line === 'half') await stream.sendAll(['half', null]);
      if (line === 'nap') await new Promise((resolve) => setTimeout(resolve, 150));
      if (line === 'flood') await stream.write(Buffer.alloc(32_000_000));
      if (line === 'describe') await stream.write(`${stream.constructor.name} ${stream.queueLimit}\n`);
      else await stream.write(`${threadId}\n`);
    }
  } finally {
    state.finished++;
  }
}

/** Reads one byte a call, slowly enough for more events to come meanwhile. */
export async function readByte(fd, _ready, state) {
  const overlaps = ++state.running > 1;
  const byte = Buffer.alloc(1);
  const count = fd.read(byte);
  bytesRead++;
  const text = count === WOULD_BLOCK ? 'nothing' : count === 0 ? 'end' : byte.toString();
  await events.send(overlaps ? 'overlap' : text);
  await new Promise((resolve) => setTimeout(resolve, 2));
  state.running--;
  if (text === '!') throw new Error('bad byte');
}

/** Resolves once `readByte` has not been called for a while. */
export async function untilQuiet() {
  for (let before; before !== bytesRead; ) {
    before = bytesRead;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

export function state() {
  return this;
}

export const echo = async (...args) => args;
export const uncloneable = () => () => {};
export const never = () => new Promise(() => {});
export const print = (count) => {
  for (let i = 0; i < count; i++) console.log(i);
};
export const exit = () => process.exit(3);

export function fail() {
  const cause = Object.assign(new Error('inner'), { name: 'InnerError' });
  throw Object.assign(new TypeError('outer', { cause }), { code: 'E_CALL', callback() {} });
}

/** Blocks the thread until the gate is opened, and then perhaps exits. */
export function block(gate, die) {
  events.trySend('blocked');
  Atomics.wait(gate, 0, 0);
  if (die) process.exit(4);
}

export function raiseAtExit(gate) {
  process.on('exit', () => {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  });
}

export function crash() {
  setImmediate(() => {
    throw new Error('uncaught');
  });
  return never();
}
