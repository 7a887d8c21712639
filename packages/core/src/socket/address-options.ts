import { checkObject } from '../errors/arguments.js';
import { checkWait, type Wait } from '../operation/wait.js';

const ADDRESS_KEYS = new Set(['host', 'port', 'family', 'path']);

/**
 * Merges the options of a `bind` or a `connect` with any that were written in the address, as `node:net` allows.
 * Where both arguments give an option, `options` wins.
 */
export function optionsOf<T extends object>(address: object, options: T): T {
  checkWait(checkObject('options', options));
  const beside = Object.entries(checkObject('address', address)).filter(
    ([key]) => !ADDRESS_KEYS.has(key) && options[key as keyof T] === undefined,
  );
  if (beside.length === 0) return options;
  // A spread alone would drop a signal that is inherited, as an AbortController's is.
  return { ...options, signal: (options as Wait).signal, ...Object.fromEntries(beside) };
}
