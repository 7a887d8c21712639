// Settles the promises of operations that have waited. A failure takes one microtask, in which the functions that
// await the promise are added to the error's stack. Whatever ends meanwhile takes a microtask too, so that promises
// still settle in the order in which their operations ended.
import { addAwaiters, isOwnError } from '@edgewise/core/internal';

const RESOLVED = Promise.resolve();

/** How many promises are waiting for their microtask. */
let delayed = 0;

/** Calls the `resolve` or `reject` of a promise: at once, unless an earlier promise has yet to be settled. */
export function settleInOrder<T>(settle: (outcome: T) => void, outcome: T): void {
  if (delayed === 0) settle(outcome);
  else void later(settle, outcome);
}

/** Rejects a promise. If Edgewise made the error, its stack gets the functions that await the promise. */
export function rejectWithAwaiters(
  resolve: (value: never) => void,
  reject: (error: unknown) => void,
  error: unknown,
): void {
  if (!isOwnError(error)) settleInOrder(reject, error);
  // The promise is rejected before `resolve` runs. Passing `resolve` is what leads V8 to the promise's awaiters.
  else void later(() => reject(addAwaiters(error)), undefined).then(resolve as () => void);
}

/** Like `Promise.reject`, for an operation that fails at once and must not overtake one that has just failed. */
export function rejectedInOrder(error: unknown): Promise<never> {
  return new Promise((_, reject) => settleInOrder(reject, error));
}

function later<T>(settle: (outcome: T) => void, outcome: T): Promise<void> {
  delayed++;
  return RESOLVED.then(() => {
    delayed--;
    settle(outcome);
  });
}
