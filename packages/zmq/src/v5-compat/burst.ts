import { setImmediate } from '@edgewise/core/internal';

/**
 * How many messages a socket sends, and how many it emits, before it lets the event loop turn.
 *
 * Programs of this API send in a plain loop, and a `pub` or a `router` drops what passes its high-water mark of
 * 1,000. With one count for both directions, a receiver in the same thread keeps up with such a loop, and a
 * socket that answers or forwards each message keeps up with its input.
 */
export const BURST = 64;

/** Resolves once the event loop has turned. */
export function turn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
