import assert from 'node:assert/strict';
import { Events, Poll, pipe, Ready, Registration, Socket } from '@edgewise/core';
import fc from 'fast-check';
import { suite } from '../harness/suite.ts';
import { drain } from './fixtures.ts';

const { READABLE, WRITABLE, NONE } = Ready;
const test = suite('Poll against a model');

// Each kind turns ready within the call that writes, so the model need not allow for delay.
const overDescriptors = ([source, peer], idle) => ({
  source,
  idle,
  write: () => peer.write('x'),
  drain: () => drain(source),
  close() {
    source.close();
    peer.close();
  },
});
const kinds = [
  () => overDescriptors(pipe(), NONE),
  () => overDescriptors(Socket.pair(), WRITABLE),
  () => {
    const source = new Registration();
    return {
      source,
      idle: NONE,
      write: () => source.setReadiness(READABLE),
      drain: () => source.setReadiness(NONE),
      close: () => source.close(),
    };
  },
];

const step = fc.record({
  action: fc.constantFrom(
    'register',
    'register',
    'reregister',
    'deregister',
    'write',
    'write',
    'drain',
    'close',
    'poll',
    'poll',
  ),
  slot: fc.nat(3),
  poll: fc.nat(1),
  interest: fc.constantFrom(READABLE, WRITABLE, READABLE | WRITABLE),
  mode: fc.constantFrom('edge', 'level', 'oneshot'),
  sync: fc.boolean(),
});

/**
 * For each poll and source the model keeps the terms, whether an event is `owed`, and whether one is
 * `allowed`: more data for a source that was readable already is an edge on some selectors only.
 */
async function run(steps) {
  const open = (index) => ({ ...kinds[index % kinds.length](), readable: false, terms: [] });
  const slots = [0, 1, 2, 3].map(open);
  const polls = [new Poll(), new Poll()];
  const events = new Events(slots.length);
  let tokens = 0;

  async function check(index, sync) {
    await (sync ? polls[index].pollSync(events, 0) : polls[index].poll(events, { timeout: 0 }));
    const reported = new Map([...events].map(({ token, ready }) => [token, ready]));
    assert.equal(reported.size, events.length);
    for (const slot of slots) {
      const terms = slot.terms[index];
      if (!terms) continue;
      const ready = terms.spent ? NONE : (slot.idle | (slot.readable ? READABLE : NONE)) & terms.interest;
      const actual = reported.get(terms.token) ?? NONE;
      if (terms.mode !== 'edge' || terms.owed & ready) assert.equal(actual, ready);
      else assert.ok(actual === NONE || (terms.allowed && actual === ready), 'an event without an edge');
      if (terms.mode === 'oneshot' && actual !== NONE) terms.spent = true;
      terms.owed = NONE;
      terms.allowed = false;
      reported.delete(terms.token);
    }
    assert.deepEqual([...reported], []);
  }

  try {
    for (const { action, slot: at, poll: index, interest, mode, sync } of steps) {
      const slot = slots[at];
      if (action === 'poll') await check(index, sync);
      else if (action === 'close') {
        slot.close();
        slots[at] = open(++tokens);
      } else if (action === 'write' || action === 'drain') {
        slot[action]();
        for (const terms of slot.terms) {
          if (!terms || action === 'drain') continue;
          terms.allowed = true;
          if (!slot.readable) terms.owed |= READABLE;
        }
        slot.readable = action === 'write';
      } else {
        const token = ++tokens;
        const call = () => polls[index][action](slot.source, token, interest, { mode });
        if (Boolean(slot.terms[index]) === (action === 'register')) {
          assert.throws(call, { code: action === 'register' ? 'EEXIST' : 'ENOENT' });
          continue;
        }
        call();
        slot.terms[index] = action !== 'deregister' && { token, interest, mode, owed: interest };
      }
    }
    for (const index of polls.keys()) await check(index, true);
  } finally {
    for (const handle of [...polls, ...slots]) handle.close();
  }
}

test('random sequences agree', () =>
  fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 100, size: 'max' }), run), {
    seed: Number(process.env.TEST_SEED ?? 1),
    numRuns: Number(process.env.TEST_RUNS ?? 100),
  }));

test.run();
