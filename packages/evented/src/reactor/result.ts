// For hot paths. V8 compares values of mixed types by a call, which `typeof` spares for all but symbols.
import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';

export function isValue<T>(result: T | WouldBlock | End): result is T {
  return typeof result !== 'symbol' || (result !== WOULD_BLOCK && result !== END);
}

export function wouldBlock(result: unknown): result is WouldBlock {
  return typeof result === 'symbol' && result === WOULD_BLOCK;
}
