import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';

/** V8 compares values of mixed types by a call, which `typeof` spares for all that are not symbols. */
export function isValue<T>(result: T | WouldBlock | End): result is T {
  return typeof result !== 'symbol' || (result !== WOULD_BLOCK && result !== END);
}
