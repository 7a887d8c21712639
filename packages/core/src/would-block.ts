import { codeOf } from './errors.js';
import { WOULD_BLOCK, type WouldBlock } from './sentinel.js';

/** Runs an operation that signals would-block by the sentinel or, like `fs.readSync`, by throwing. */
export function catchWouldBlock<S, V, T>(
  op: (source: S, value: V) => T | WouldBlock,
  source: S,
  value: V,
): T | WouldBlock {
  try {
    return op(source, value);
  } catch (error) {
    const code = codeOf(error);
    if (code === 'EAGAIN' || code === 'EWOULDBLOCK') return WOULD_BLOCK;
    throw error;
  }
}
