// Tests for the sentinels, for hot paths. Where `===` has seen values of mixed types, V8 makes a call for it. Asking
// `typeof` first spares that call for every value but a symbol.
import type { End, WouldBlock } from '@edgewise/core';
import { END, WOULD_BLOCK } from '@edgewise/core/internal';

export function isValue<T>(result: T | WouldBlock | End): result is T {
  return typeof result !== 'symbol' || (result !== WOULD_BLOCK && result !== END);
}

export function wouldBlock(result: unknown): result is WouldBlock {
  return typeof result === 'symbol' && result === WOULD_BLOCK;
}
