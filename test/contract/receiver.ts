import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { END, WOULD_BLOCK } from '@edgewise/evented';
import { firstValueFrom, from, lastValueFrom, toArray } from 'rxjs';
import { between } from '../harness/range.ts';

/**
 * Adds the tests that every Receiver must pass. Values stand for ids from 1 to 200, so that even a byte
 * can be one. `open(context)` gives, or resolves to:
 *
 * - `receiver`
 * - `put(ids)`: makes the peer send these, in order. May return a promise, which may wait for room.
 * - `idsOf(value)`: the ids in one received value, as an array or a promise of one. It is given every value,
 *   so a fixture whose values are handles can close them there.
 * - `end()`: makes the peer end the input. Needed unless `ends` is false.
 * - `close()`: closes the receiver, if that is not `receiver.close()`.
 *
 * `interruptedCode` is the code of a `receive()` that is pending at closing, for which ZeroMQ has its own.
 */
export function receiverContract(
  test,
  title,
  open,
  { ends = true, interruptedCode = 'EBADF', skip = undefined } = {},
) {
  function rule(name, body) {
    const run = async (context) => {
      const fixture = await open(context);
      const { receiver, idsOf, close = () => receiver.close() } = fixture;
      context.defer(close);
      const idsIn = async (values) => (await Promise.all(values.map((value) => idsOf(value)))).flat();
      /** Receives until `ids` has `count`. */
      const gather = async (count, ids = []) => {
        while (ids.length < count) ids.push(...(await idsOf(await receiver.receive())));
        return ids;
      };
      await body({ ...fixture, close, idsIn, gather });
    };
    test(`${title}, as a Receiver, ${name}`, run, { skip });
  }

  rule(
    'delivers every value in order, whichever way it is read',
    async ({ receiver, put, idsIn, gather }) => {
      const ids = [];
      const readers = [
        (count) => gather(count, ids),
        async (count) => {
          for await (const value of receiver) if (ids.push(...(await idsIn([value]))) >= count) break;
        },
        async (count) => {
          for await (const batch of receiver.batches()) {
            assert.ok(batch.length > 0);
            if (ids.push(...(await idsIn(batch))) >= count) break;
          }
        },
        async (count) => {
          while (ids.length < count) {
            const value = receiver.tryReceive();
            if (value === WOULD_BLOCK) await turn();
            else ids.push(...(await idsIn([value])));
          }
        },
      ];
      for (const [i, read] of readers.entries())
        await Promise.all([put(between(20 * i + 1, 20 * i + 20)), read(20 * i + 20)]);
      assert.deepEqual(ids, between(1, 80));
      assert.equal(receiver.tryReceive(), WOULD_BLOCK);
    },
  );

  rule('serves concurrent reads in call order', async ({ receiver, put, idsOf }) => {
    const reads = [
      receiver.receive(),
      receiver
        .values()
        .next()
        .then(({ value }) => value),
      receiver
        .batches()
        .next()
        .then(({ value }) => value[0]),
      firstValueFrom(from(receiver)),
      receiver.receive(),
    ];
    for (const [i, read] of reads.entries()) {
      const [value] = await Promise.all([read, put([i + 1])]);
      assert.deepEqual(await idsOf(value), [i + 1]);
    }
  });

  rule('loses nothing to an abort or a timeout', async ({ receiver, put, gather }) => {
    const controller = new AbortController();
    const { signal } = controller;
    const reason = new Error('stop');
    const aborted = [
      receiver.receive({ signal }),
      receiver.values({ signal }).next(),
      receiver.batches({ signal }).next(),
    ];
    await turn();
    controller.abort(reason);
    for (const read of aborted) await assert.rejects(read, (error) => error === reason);
    await assert.rejects(receiver.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
    await assert.rejects(receiver.values({ timeout: 0 }).next(), { code: 'ETIMEDOUT' });
    await put([1]);
    await assert.rejects(receiver.receive({ signal }), (error) => error === reason);
    assert.deepEqual(await gather(1), [1]);
  });

  rule('serves the read behind one that is cancelled', async ({ receiver, put, idsOf }) => {
    const controller = new AbortController();
    const first = receiver.receive({ signal: controller.signal });
    const second = receiver.receive();
    const putting = put([1]);
    controller.abort();
    await assert.rejects(first, { name: 'AbortError' });
    assert.deepEqual(await idsOf(await second), [1]);
    await putting;
  });

  rule('ends a pending next() on return(), and loses nothing', async ({ receiver, put, gather }) => {
    for (const iterator of [receiver.values(), receiver.batches()]) {
      const pending = iterator.next();
      await iterator.return();
      assert.equal((await pending).done, true);
      assert.equal((await iterator.next()).done, true);
    }
    const [ids] = await Promise.all([gather(2), put([1, 2])]);
    assert.deepEqual(ids, [1, 2]);
  });

  rule('leaves the rest of a batch to the next reader', async ({ receiver, put, idsIn, gather }) => {
    await put(between(1, 4));
    const ids = await idsIn([await firstValueFrom(from(receiver))]);
    const putting = put(between(5, 60));
    for await (const value of receiver) {
      ids.push(...(await idsIn([value])));
      break;
    }
    assert.deepEqual(await gather(60, ids), between(1, 60));
    await putting;
  });

  rule('consumes nothing after unsubscribing', async ({ receiver, put, gather }) => {
    const seen = [];
    const subscription = from(receiver).subscribe((value) => seen.push(value));
    await turn();
    subscription.unsubscribe();
    await put([1]);
    await turn();
    assert.deepEqual(await gather(1), [1]);
    assert.deepEqual(seen, []);
  });

  rule('never changes a value that it has handed out', async ({ receiver, put, idsIn }) => {
    const values = [];
    for (const id of between(1, 5)) values.push((await Promise.all([receiver.receive(), put([id])]))[0]);
    assert.deepEqual(await idsIn(values), between(1, 5));
  });

  rule('leaves no listener on a signal', async ({ receiver, put, idsOf }) => {
    const { signal } = new AbortController();
    for (const id of between(1, 3)) {
      const [value] = await Promise.all([receiver.receive({ signal }), put([id])]);
      assert.deepEqual(await idsOf(value), [id]);
    }
    await assert.rejects(receiver.receive({ signal, timeout: 0 }), { code: 'ETIMEDOUT' });
    assert.equal(getEventListeners(signal, 'abort').length, 0);
  });

  rule('keeps the AsyncLocalStorage context', async ({ receiver, put, idsOf }) => {
    const storage = new AsyncLocalStorage();
    const withStore = (value) => Promise.all([storage.getStore(), idsOf(value)]);
    const awaited = storage.run('await', () => receiver.receive().then(withStore));
    await put([1]);
    assert.deepEqual(await awaited, ['await', [1]]);
    const observed = new Promise((resolve) => {
      storage.run('subscribe', () => from(receiver).subscribe((value) => resolve(withStore(value))));
    });
    await put([2]);
    assert.deepEqual(await observed, ['subscribe', [2]]);
    storage.disable();
  });

  rule('rejects a malformed wait', async ({ receiver }) => {
    await assert.rejects(receiver.receive({ timeout: -1 }), { name: 'RangeError', message: /timeout/ });
    await assert.rejects(receiver.receive({ timeout: '1' }), { name: 'TypeError', message: /timeout/ });
    await assert.rejects(receiver.receive({ signal: {} }), { name: 'TypeError', message: /signal/ });
  });

  rule('on closing rejects reads with EBADF and ends loops normally', async ({ receiver, close }) => {
    const pending = receiver.receive();
    const loops = [receiver.values().next(), receiver.batches().next()];
    const observed = lastValueFrom(from(receiver).pipe(toArray()));
    await Promise.all([
      assert.rejects(pending, { code: interruptedCode }),
      turn().then(() => {
        close();
        close();
      }),
    ]);
    for (const step of loops) assert.equal((await step).done, true);
    assert.deepEqual(await observed, []);
    await assert.rejects(receiver.receive(), { code: 'EBADF' });
    assert.throws(() => receiver.tryReceive(), { code: 'EBADF' });
  });

  rule('ends a loop that closes it', async ({ receiver, put, close, idsOf }) => {
    await put([1, 2]);
    let count = 0;
    for await (const value of receiver) {
      assert.equal((await idsOf(value))[0], 1);
      count++;
      close();
    }
    assert.equal(count, 1);
  });

  if (!ends) return;

  rule('delivers what came before the end, and then stays ended', async ({ receiver, put, end, idsIn }) => {
    await put([1, 2, 3]);
    await end();
    assert.deepEqual(await idsIn(await lastValueFrom(from(receiver).pipe(toArray()))), [1, 2, 3]);
    await assert.rejects(receiver.receive(), { code: 'ERR_END_OF_STREAM' });
    assert.equal(receiver.tryReceive(), END);
    assert.equal((await receiver.batches().next()).done, true);
  });

  rule('wakes every waiting reader at the end', async ({ receiver, end }) => {
    const waiting = [receiver.values().next(), receiver.batches().next()];
    await Promise.all([assert.rejects(receiver.receive(), { code: 'ERR_END_OF_STREAM' }), turn().then(end)]);
    for (const step of waiting) assert.equal((await step).done, true);
  });
}
