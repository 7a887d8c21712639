// Numbered messages whose every frame can be checked, so that a torn or mixed one shows.
import assert from 'node:assert/strict';

const filler = (sender, n) => `${sender}${n}`.padEnd([10, 100, 700, 5000][n % 4], '.');

/** Draft sockets carry one frame. */
export function compose(sender, n, single) {
  const frames = [sender, `${n}`, filler(sender, n)];
  return single ? frames.join('|') : frames;
}

/** Returns the sender and the number, and throws unless the message is whole. */
export function parse(frames) {
  const parts = frames.length === 1 ? `${frames[0]}`.split('|') : frames.map(String);
  const [sender, n] = [parts[0], Number(parts[1])];
  assert.deepEqual(parts, compose(sender, n, false), 'a message is not whole');
  return [sender, n];
}
