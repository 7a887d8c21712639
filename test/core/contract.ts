// What a Poll promises of every kind of source.
import assert from 'node:assert/strict';
import { Events, Poll, Ready } from '@edgewise/core';
import { collect } from './fixtures.ts';

const { READABLE, WRITABLE, NONE } = Ready;

/** `make(use)` gives `{ source, raise, drain }`: a source, and how to make it readable and not. */
export function sourceContract(test, make) {
  function each(name, body) {
    test(name, ({ use }) => body({ poll: use(new Poll()), use, ...make(use) }));
  }

  each('edge: an event each time it becomes ready', ({ poll, source, raise, drain }) => {
    poll.register(source, 7, READABLE);
    assert.deepEqual(collect(poll), []);
    for (let round = 0; round < 3; round++) {
      raise();
      assert.deepEqual(collect(poll), [[7, READABLE]]);
      assert.deepEqual(collect(poll), []);
      drain();
    }
  });

  each('level: an event on every poll while it is ready', ({ poll, source, raise, drain }) => {
    poll.register(source, 7, READABLE, { mode: 'level' });
    raise();
    for (let round = 0; round < 3; round++) assert.deepEqual(collect(poll), [[7, READABLE]]);
    drain();
    assert.deepEqual(collect(poll), []);
  });

  each('oneshot: one event until it is reregistered', ({ poll, source, raise, drain }) => {
    poll.register(source, 7, READABLE, { mode: 'oneshot' });
    raise();
    assert.deepEqual(collect(poll), [[7, READABLE]]);
    drain();
    raise();
    assert.deepEqual(collect(poll), []);
    poll.reregister(source, 8, READABLE, { mode: 'oneshot' });
    assert.deepEqual(collect(poll), [[8, READABLE]]);
    assert.deepEqual(collect(poll), []);
  });

  each('a poll gives one event however often it became ready', ({ poll, source, raise, drain }) => {
    poll.register(source, 7, READABLE);
    raise();
    drain();
    raise();
    raise();
    assert.deepEqual(collect(poll), [[7, READABLE]]);
  });

  each('readiness that has passed is not reported', ({ poll, source, raise, drain }) => {
    poll.register(source, 7, READABLE);
    raise();
    drain();
    assert.deepEqual(collect(poll), []);
  });

  each('registering and reregistering report what is ready already', ({ poll, source, raise }) => {
    raise();
    for (const mode of ['edge', 'level', 'oneshot']) {
      poll.register(source, 1, READABLE, { mode });
      assert.deepEqual(collect(poll), [[1, READABLE]]);
      poll.reregister(source, Number.MAX_SAFE_INTEGER, READABLE, { mode });
      assert.deepEqual(collect(poll), [[Number.MAX_SAFE_INTEGER, READABLE]]);
      poll.deregister(source);
    }
  });

  each('readiness outside the interest is dropped', ({ poll, source, raise }) => {
    poll.register(source, 7, WRITABLE, { mode: 'level' });
    raise();
    assert.ok(collect(poll).every(([, ready]) => ready === WRITABLE));
    poll.reregister(source, 7, Ready.AIO, { mode: 'level' });
    assert.deepEqual(collect(poll), []);
  });

  const endings = {
    deregistering: (poll, source) => poll.deregister(source),
    reregistering: (poll, source) => poll.reregister(source, 7, Ready.AIO),
    closing: (_, source) => source.close(),
  };
  for (const [name, end] of Object.entries(endings)) {
    each(`${name} clears an event that is pending`, ({ poll, source, raise }) => {
      poll.register(source, 7, READABLE);
      raise();
      end(poll, source);
      assert.deepEqual(collect(poll), []);
    });

    each(`${name} voids an event in the batch being handled`, ({ poll, use, ...first }) => {
      const both = [first, make(use)];
      for (const [token, { source, raise }] of both.entries()) {
        poll.register(source, token, READABLE);
        raise();
      }
      const events = new Events(4);
      assert.equal(poll.pollSync(events, 0), 2);
      let handled = 0;
      for (const { token } of events) {
        handled++;
        end(poll, both[1 - token].source);
        // The newcomer takes over the token and, after a close, perhaps the descriptor's number.
        poll.register(make(use).source, 1 - token, READABLE);
      }
      assert.equal(handled, 1);
      assert.deepEqual([events.ready(0), events.ready(1)], [READABLE, NONE]);
    });
  }

  each('EEXIST, ENOENT and EBADF', ({ poll, source, raise }) => {
    assert.throws(() => poll.reregister(source, 1, READABLE), { code: 'ENOENT', syscall: 'reregister' });
    assert.throws(() => poll.deregister(source), { code: 'ENOENT', syscall: 'deregister' });
    poll.register(source, 1, READABLE);
    assert.throws(() => poll.register(source, 2, WRITABLE), { code: 'EEXIST', syscall: 'register' });
    raise();
    assert.deepEqual(collect(poll), [[1, READABLE]]);
    source.close();
    for (const method of ['register', 'reregister', 'deregister']) {
      assert.throws(() => poll[method](source, 1, READABLE), { code: 'EBADF' });
    }
  });

  each('several polls watch it, each on its own terms', ({ poll, use, source, raise, drain }) => {
    const other = use(new Poll());
    poll.register(source, 1, READABLE);
    other.register(source, 2, READABLE, { mode: 'level' });
    raise();
    assert.deepEqual([collect(poll), collect(other)], [[[1, READABLE]], [[2, READABLE]]]);
    assert.deepEqual([collect(poll), collect(other)], [[], [[2, READABLE]]]);
    poll.close();
    drain();
    raise();
    assert.deepEqual(collect(other), [[2, READABLE]]);
  });

  each('it wakes a pending poll, time after time', async ({ poll, source, raise, drain }) => {
    const events = new Events(4);
    poll.register(source, 7, READABLE);
    for (let round = 0; round < 3; round++) {
      setImmediate(raise);
      assert.equal(await poll.poll(events), 1);
      assert.deepEqual([...events], [{ token: 7, ready: READABLE }]);
      drain();
    }
  });
}
