/** Returned by a non-blocking operation that would have had to wait. */
export const WOULD_BLOCK: unique symbol = Symbol.for('edgewise.wouldBlock');
export type WouldBlock = typeof WOULD_BLOCK;

/** Returned by a source that has no more values. */
export const END: unique symbol = Symbol.for('edgewise.end');
export type End = typeof END;
