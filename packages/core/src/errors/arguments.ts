import { inspect } from 'node:util';
import { ownError } from './errors.js';

export const INT32_MAX = 0x7fffffff;

function describe(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 40, breakLength: Infinity });
}

/** The error for an argument of the wrong kind. `expected` completes "must be". */
export function typeError(name: string, expected: string, value: unknown): TypeError {
  const error = new TypeError(`"${name}" must be ${expected}, but is ${describe(value)}`);
  return ownError(Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' }));
}

/** The error for an argument of the right kind and a wrong value. `expected` completes "must be". */
export function rangeError(name: string, expected: string, value: unknown): RangeError {
  const error = new RangeError(`"${name}" must be ${expected}, but is ${describe(value)}`);
  return ownError(Object.assign(error, { code: 'ERR_OUT_OF_RANGE' }));
}

export function checkInteger(name: string, value: unknown, min = 0, max = INT32_MAX): number {
  if (typeof value !== 'number') throw typeError(name, 'a number', value);
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw rangeError(name, `an integer from ${min} to ${max}`, value);
}

/** A positive integer, or `Infinity` for no limit. */
export function checkLimit(name: string, value: unknown, min = 1): number {
  return value === Infinity ? value : checkInteger(name, value, min, Number.MAX_SAFE_INTEGER);
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw typeError(name, 'a boolean', value);
  return value;
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw typeError(name, 'a string', value);
  return value;
}

export function checkFunction<F>(name: string, value: F): F {
  if (typeof value !== 'function') throw typeError(name, 'a function', value);
  return value;
}

export function checkObject<T>(name: string, value: T): T & object {
  if (typeof value !== 'object' || value === null) throw typeError(name, 'an object', value);
  return value;
}

export function checkArray<T>(name: string, value: readonly T[]): readonly T[] {
  if (!Array.isArray(value)) throw typeError(name, 'an array', value);
  return value;
}

export function checkChoice<T extends string | number>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  const fail = typeof value === typeof choices[0] ? rangeError : typeError;
  throw fail(name, `one of ${choices.map(describe).join(', ')}`, value);
}

export function checkBytes(name: string, value: unknown, expected = 'a Buffer or Uint8Array'): Uint8Array {
  if (!(value instanceof Uint8Array) && !isForeignBytes(value)) throw typeError(name, expected, value);
  if (value.length === 0 && isDetached(value)) throw typeError(name, 'attached to its memory', 'detached');
  return value;
}

/** Bytes as they are, or a string as UTF-8. */
export function toBytes(name: string, value: unknown): Uint8Array {
  if (typeof value === 'string') return Buffer.from(value);
  return checkBytes(name, value, 'a string, Buffer or Uint8Array');
}

// A Uint8Array from another realm, such as a test runner's vm context, fails `instanceof`.
function isForeignBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

// A transferred buffer has a length of 0, so sending it would lose its content in silence. Node 20 has no
// `ArrayBuffer.prototype.detached`, but making a view of a detached buffer throws.
function isDetached(bytes: Uint8Array): boolean {
  try {
    new Uint8Array(bytes.buffer, 0, 0);
    return false;
  } catch {
    return true;
  }
}
