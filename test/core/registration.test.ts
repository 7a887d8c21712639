import assert from 'node:assert/strict';
import { Poll, Ready, Registration } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { sourceContract } from './contract.ts';
import { collect } from './fixtures.ts';

const { READABLE, WRITABLE, AIO, HUP, NONE } = Ready;
const test = suite('Registration');

sourceContract(test, (use) => {
  const source = use(new Registration());
  return { source, raise: () => source.setReadiness(READABLE), drain: () => source.setReadiness(NONE) };
});

test('each setReadiness is a new edge', ({ use }) => {
  const [poll, source] = [new Poll(), new Registration()].map(use);
  poll.register(source, 1, READABLE);
  for (let round = 0; round < 2; round++) {
    source.setReadiness(READABLE);
    assert.deepEqual(collect(poll), [[1, READABLE]]);
  }
});

test('it can report AIO, and HUP needs no interest', ({ use }) => {
  const [poll, source] = [new Poll(), new Registration()].map(use);
  poll.register(source, 1, AIO);
  source.setReadiness(AIO | HUP | WRITABLE);
  assert.equal(source.readiness, AIO | HUP | WRITABLE);
  assert.deepEqual(collect(poll), [[1, AIO | HUP]]);
});

test('an object that has one is the same source', ({ use }) => {
  const [poll, registration] = [new Poll(), new Registration()].map(use);
  poll.register({ registration }, 1, READABLE);
  assert.throws(() => poll.register(registration, 2, READABLE), { code: 'EEXIST' });
  registration.setReadiness(READABLE);
  assert.deepEqual(collect(poll), [[1, READABLE]]);
});

test('it refuses unknown flags, and all once closed', () => {
  const source = new Registration();
  assert.throws(() => source.setReadiness(256), /RangeError: "ready"/);
  source[Symbol.dispose]();
  assert.throws(() => source.setReadiness(READABLE), { code: 'EBADF' });
});

test.run();
