import { type Wait, WOULD_BLOCK } from '@edgewise/core';
import { closedError, enterWait } from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';
import { ValueCursor } from './cursor.js';

/**
 * Sends the values of an async iterable as they come. The call as a whole waits beside the lane, so that
 * a signal, a timeout or closing ends it even while the iterable has nothing to give.
 */
export async function pump<T>(
  lane: Lane,
  values: AsyncIterable<T>,
  wait: Wait | undefined,
  sendIterable: (values: Iterable<T>, wait: Wait) => Promise<void>,
): Promise<void> {
  enterWait(wait);
  if (lane.closed) throw closedError(lane.name);
  const iterator = values[Symbol.asyncIterator]();
  const stop = new AbortController();
  const { signal } = stop;
  const side = new Lane(lane.host, lane.name);
  let outcome: (() => void) | undefined;

  // The call has failed already, so a further failure to stop the iterator has nowhere to go.
  const release = () => void (async () => iterator.return?.())().catch(() => {});
  const whole = side.park(
    {
      attempt: () => (outcome ? outcome() : WOULD_BLOCK),
      abandon(reason) {
        stop.abort(reason);
        release();
      },
    },
    wait,
    0,
    false,
  );

  async function forward(): Promise<void> {
    for (let step = await iterator.next(); !step.done && !signal.aborted; step = await iterator.next()) {
      try {
        await sendIterable(iterator instanceof ValueCursor ? iterator.burst(step.value) : [step.value], {
          signal,
        });
      } catch (error) {
        if (!signal.aborted) release();
        throw error;
      }
    }
  }

  void forward()
    .then(
      () => () => {},
      (error) => () => {
        throw error;
      },
    )
    .then((result) => {
      outcome = result;
      side.serve();
    });
  return whole;
}
