import { ticks } from '@edgewise/evented';
import { observe } from '@edgewise/evented/rxjs';

/** Prints a count and how fast it grows, twice a second, until the result is disposed of. */
export function showRate(count: { received: number }): Disposable {
  const clock = ticks(500);
  let [before, beforeAt] = [0, performance.now()];
  observe(clock).subscribe(() => {
    const [{ received }, now] = [count, performance.now()];
    const rate = Math.round((1000 * (received - before)) / (now - beforeAt));
    if (received > 0)
      console.log(`${received.toLocaleString('en')} in, ${rate.toLocaleString('en')} a second`);
    [before, beforeAt] = [received, now];
  });
  return clock;
}
