import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { between } from '../harness/range.ts';

/**
 * Adds the tests that every Sender must pass. Values stand for ids from 1 to 200, so that even a byte can
 * be one; id 0 is filler. `open(context)` gives, or resolves to:
 *
 * - `sender`
 * - `valueFor(id)`: a new value.
 * - `take()`: resolves to the ids in the next value that the peer receives. The peer reads only in here.
 * - `invalid`: a value that the sender refuses.
 * - `clog()`: an array of filler values, more than can be sent while the peer does not read. Needed unless
 *   `blocks` is false, as for a sender that drops instead.
 * - `limitQueue()`: lowers the queue's limit to below what `clog()` leaves queued. Without it, the default
 *   limit is tested, which must then be reached within 300,000 sends.
 * - `scribble(value)`: overwrites a value in place, if values can change.
 * - `close()`: closes the sender, if that is not `sender.close()`.
 *
 * `interruptedCode` is the code of a `send()` that is pending at closing, for which ZeroMQ has its own.
 */
export function senderContract(
  test,
  title,
  open,
  { blocks = true, interruptedCode = 'EBADF', skip = undefined } = {},
) {
  function rule(name, body) {
    const run = async (context) => {
      const fixture = await open(context);
      const { sender, take, close = () => sender.close() } = fixture;
      context.defer(close);
      /** What the peer gets, without the filler, up to and including the id `last`. */
      const arrivals = async (last) => {
        const ids = [];
        while (ids.at(-1) !== last) for (const id of await take()) if (id !== 0) ids.push(id);
        return ids;
      };
      const fill = () => Promise.allSettled(fixture.clog().map((value) => sender.send(value)));
      await body({ ...fixture, close, arrivals, fill });
    };
    test(`${title}, as a Sender, ${name}`, run, { skip });
  }

  rule('sends in call order, whichever way it is called', async ({ sender, valueFor, arrivals }) => {
    const values = (first, last) => between(first, last).map((id) => valueFor(id));
    const send = async () => {
      while (!sender.trySend(valueFor(1))) await turn();
      await Promise.all([
        sender.send(valueFor(2)),
        sender.sendAll(values(3, 40)),
        sender.sendAll([]),
        sender.sendAll(values(41, 50).values()),
        sender.send(valueFor(51)),
        sender.flush(),
      ]);
      await sender.sendAll(
        (async function* () {
          yield* values(52, 60);
        })(),
      );
    };
    assert.deepEqual((await Promise.all([arrivals(60), send()]))[0], between(1, 60));
  });

  rule('lets a value be reused once it is sent', async ({ sender, valueFor, scribble, arrivals }) => {
    const [single, batched, generated] = [valueFor(1), valueFor(2), valueFor(3)];
    await sender.send(single);
    scribble?.(single);
    await sender.sendAll([batched]);
    scribble?.(batched);
    await sender.sendAll(
      (function* () {
        yield generated;
        scribble?.(generated);
        yield valueFor(4);
      })(),
    );
    assert.deepEqual(await arrivals(4), [1, 2, 3, 4]);
  });

  rule('refuses a bad value, and sends those around it', async ({ sender, valueFor, invalid, arrivals }) => {
    await assert.rejects(sender.send(invalid));
    await assert.rejects(sender.sendAll([valueFor(1), invalid, valueFor(2)]));
    await assert.rejects(sender.sendAll(7), { name: 'TypeError', message: /values/ });
    await assert.rejects(sender.send(valueFor(3), { timeout: -1 }), { name: 'RangeError' });
    await sender.send(valueFor(4));
    assert.deepEqual(await arrivals(4), [1, 4]);
  });

  rule('sends nothing under a signal that is already aborted', async ({ sender, valueFor, arrivals }) => {
    const reason = new Error('stop');
    const wait = { signal: AbortSignal.abort(reason) };
    await assert.rejects(sender.send(valueFor(1), wait), (error) => error === reason);
    await assert.rejects(sender.sendAll([valueFor(2)], wait), (error) => error === reason);
    await assert.rejects(sender.flush(wait), (error) => error === reason);
    await sender.send(valueFor(3));
    assert.deepEqual(await arrivals(3), [3]);
  });

  rule('stops waiting for a silent async iterable on a timeout and on closing', async ({ sender, close }) => {
    let returned = 0;
    const silent = {
      [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: async () => returned++ }),
    };
    await assert.rejects(sender.sendAll(silent, { timeout: 1 }), { code: 'ETIMEDOUT' });
    await Promise.all([assert.rejects(sender.sendAll(silent), { code: 'EBADF' }), turn().then(close)]);
    assert.equal(returned, 2);
  });

  rule('rejects with EBADF once it is closed', async ({ sender, valueFor, close }) => {
    close();
    close();
    await assert.rejects(sender.send(valueFor(1)), { code: 'EBADF' });
    await assert.rejects(sender.sendAll([valueFor(1)]), { code: 'EBADF' });
    await assert.rejects(sender.flush(), { code: 'EBADF' });
    assert.throws(() => sender.trySend(valueFor(1)), { code: 'EBADF' });
  });

  if (!blocks) return;

  rule(
    'is held back by a peer that does not read, and resumes',
    async ({ sender, valueFor, fill, arrivals }) => {
      const { signal } = new AbortController();
      const filled = fill();
      const order = [];
      const queued = [
        sender.send(valueFor(1), { signal }),
        sender.sendAll([valueFor(2), valueFor(3)], { signal }),
        sender.send(valueFor(4)),
        sender.flush(),
      ].map((each, i) => each.then(() => order.push(i)));
      await assert.rejects(sender.flush({ timeout: 5 }), { code: 'ETIMEDOUT' });
      assert.equal(sender.trySend(valueFor(9)), false);
      assert.deepEqual(order, []);
      assert.deepEqual(await arrivals(4), [1, 2, 3, 4]);
      await Promise.all(queued);
      assert.deepEqual(order, [0, 1, 2, 3]);
      assert.ok((await filled).every(({ status }) => status === 'fulfilled'));
      assert.equal(getEventListeners(signal, 'abort').length, 0);
    },
  );

  rule('withdraws a queued send on an abort or a timeout', async ({ sender, valueFor, fill, arrivals }) => {
    fill();
    const controller = new AbortController();
    const { signal } = controller;
    const kept = [sender.send(valueFor(1))];
    const aborted = [sender.send(valueFor(2), { signal }), sender.sendAll([valueFor(3)], { signal })];
    await assert.rejects(sender.send(valueFor(4), { timeout: 1 }), { code: 'ETIMEDOUT' });
    kept.push(sender.send(valueFor(5)));
    controller.abort();
    for (const send of aborted) await assert.rejects(send, { name: 'AbortError' });
    assert.deepEqual(await arrivals(5), [1, 5]);
    await Promise.all(kept);
  });

  rule(
    'refuses sends past its queue limit with ENOBUFS',
    async ({ sender, valueFor, fill, limitQueue, close }) => {
      fill();
      limitQueue?.();
      const value = valueFor(1);
      let refusal: unknown;
      const note = (error) => {
        refusal ??= error;
      };
      for (let sent = 0; sent < 300_000 && refusal === undefined; sent++) {
        sender.send(value).catch(note);
        if (sent % 1000 === 0) await turn();
      }
      close();
      assert.equal(refusal?.code, 'ENOBUFS');
    },
  );

  rule('on closing rejects queued sends with EBADF', async ({ sender, valueFor, fill, close }) => {
    fill();
    const queued = [sender.send(valueFor(1)), sender.sendAll([valueFor(2)]), sender.flush()];
    close();
    await Promise.all(
      queued.map((each, i) => assert.rejects(each, { code: i === 0 ? interruptedCode : 'EBADF' })),
    );
  });
}
