// Writes a value as JSON, if parsing that gives exactly what structured cloning would. It runs none of a user's code,
// so a value that it gives up on can still go to V8's serializer, and the value's getters then run once, as always.
// Writing while checking makes the benchmark's row `channel` faster than a check followed by `JSON.stringify`.
import { isAnyArrayBuffer, isMap, isProxy, isSet } from 'node:util/types';

const { toString: tagOf, __lookupGetter__: getterOf } = Object.prototype as unknown as {
  toString(): string;
  __lookupGetter__(key: string | number): unknown;
};

/** For more values or characters, V8's serializer costs less: it is slow to set up, but quick for each part. */
const MOST_VALUES = 64;
const MOST_CHARACTERS = 1024;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** The objects that have been met in the present value. JSON would make two copies of one that is met twice. */
const seen: object[] = [];
let output: Uint8Array;
let position = 0;
let valuesLeft = 0;
let charactersLeft = 0;

/**
 * Writes a small tree of plain objects, arrays, strings, finite numbers, booleans and null, in ASCII from `start` on.
 * Returns where it ends, or 0 for any other value. `bytes` needs room for 16 KiB.
 */
export function writePlainData(value: unknown, bytes: Uint8Array, start: number): number {
  output = bytes;
  position = start;
  valuesLeft = MOST_VALUES;
  charactersLeft = MOST_CHARACTERS;
  try {
    return writeValue(value) ? position : 0;
  } finally {
    while (seen.length > 0) seen.pop();
  }
}

function writeValue(value: unknown): boolean {
  if (valuesLeft-- === 0) return false;
  if (typeof value === 'string') return writeString(value);
  if (typeof value === 'number')
    return Number.isFinite(value) && write(Object.is(value, -0) ? '-0' : `${value}`);
  if (typeof value === 'boolean') return write(value ? 'true' : 'false');
  if (value === null) return write('null');
  if (typeof value !== 'object' || isProxy(value) || seen.includes(value)) return false;
  seen.push(value);
  return Array.isArray(value) ? writeArray(value) : writeObject(value as Record<string, unknown>);
}

function writeArray(array: unknown[]): boolean {
  const { length } = array;
  if (length > valuesLeft) return false;
  // JSON cannot show holes, or properties other than the indices. Those are listed after the indices.
  const keys = Object.keys(array);
  if (keys.length !== length || (length > 0 && keys[length - 1] !== `${length - 1}`)) return false;
  write('[');
  for (let i = 0; i < length; i++) {
    if (i > 0) write(',');
    if (getterOf.call(array, i) !== undefined || !writeValue(array[i])) return false;
  }
  return write(']');
}

function writeObject(object: Record<string, unknown>): boolean {
  if (!isPlainObject(object)) return false;
  const keys = Object.keys(object);
  write('{');
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (i > 0) write(',');
    if (getterOf.call(object, key) !== undefined) return false;
    if (!(writeString(key) && write(':') && writeValue(object[key]))) return false;
  }
  return write('}');
}

function isPlainObject(object: object): boolean {
  if (Object.getPrototypeOf(object) !== Object.prototype || Symbol.toStringTag in object) return false;
  // Cloning goes by what an object is, and an `arguments`, a Date or a Map can have this prototype too.
  if (tagOf.call(object) !== '[object Object]' || ArrayBuffer.isView(object)) return false;
  return !(isMap(object) || isSet(object) || isAnyArrayBuffer(object));
}

function writeString(text: string): boolean {
  charactersLeft -= text.length;
  if (charactersLeft < 0) return false;
  output[position++] = QUOTE;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x20 && code < 0x80 && code !== QUOTE && code !== BACKSLASH) output[position++] = code;
    else writeEscape(code);
  }
  output[position++] = QUOTE;
  return true;
}

function writeEscape(code: number): void {
  write('\\u');
  for (let shift = 12; shift >= 0; shift -= 4)
    output[position++] = '0123456789abcdef'.charCodeAt((code >> shift) & 15);
}

/** It always returns true, so that it can stand in a chain of conditions. */
function write(ascii: string): true {
  for (let i = 0; i < ascii.length; i++) output[position++] = ascii.charCodeAt(i);
  return true;
}
