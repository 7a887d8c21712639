import { codeOf } from '../errors/errors.js';
import { WOULD_BLOCK, type WouldBlock } from './sentinel.js';

/** Whether an exception only says that an operation would block. */
export function isWouldBlock(error: unknown): boolean {
  const code = codeOf(error);
  return code === 'EAGAIN' || code === 'EWOULDBLOCK';
}

/** Runs an operation that signals would-block by the sentinel or, like `fs.readSync`, by throwing. */
export function catchWouldBlock<S, V, T>(
  op: (source: S, value: V) => T | WouldBlock,
  source: S,
  value: V,
): T | WouldBlock {
  try {
    return op(source, value);
  } catch (error) {
    if (isWouldBlock(error)) return WOULD_BLOCK;
    throw error;
  }
}
