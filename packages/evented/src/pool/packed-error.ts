// A structured clone of an error drops its `code`, its other fields and any name but the built-in ones.
import { inspect } from 'node:util';

export type PackedError =
  | { readonly value: unknown }
  | { readonly name: string; readonly message: string; readonly fields: [string, PackedError][] };

const BUILT_IN = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
// A cause can lead back to its own error.
const MAX_DEPTH = 4;
const HIDDEN = ['name', 'stack', 'cause'];

/** Whatever was thrown, in a form that can always be posted. */
export function packError(thrown: unknown, depth = 0): PackedError {
  try {
    if (!(thrown instanceof Error) || depth === MAX_DEPTH) return { value: structuredClone(thrown) };
    const keys = [...Object.keys(thrown), ...HIDDEN.filter((key) => key in thrown)];
    return {
      name: String(thrown.name),
      message: String(thrown.message),
      fields: keys.map((key) => [key, packError(Reflect.get(thrown, key), depth + 1)]),
    };
  } catch {
    return { value: inspect(thrown) };
  }
}

export function unpackError(packed: PackedError): unknown {
  if ('value' in packed) return packed.value;
  const error = new (BUILT_IN.find(({ name }) => name === packed.name) ?? Error)(packed.message);
  for (const [key, field] of packed.fields) {
    const enumerable = !HIDDEN.includes(key);
    Object.defineProperty(error, key, {
      value: unpackError(field),
      enumerable,
      writable: true,
      configurable: true,
    });
  }
  return error;
}
