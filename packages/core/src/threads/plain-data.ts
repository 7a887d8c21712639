// Decides whether JSON copies a value exactly as structured cloning would. The check runs none of a user's code, so a
// value that fails it can still be given to V8's serializer, and its getters then run once, as they always do.
import { util } from '../runtime/node-util.js';

const { isAnyArrayBuffer, isMap, isProxy, isSet } = util.types;
const { toString: tagOf, __lookupGetter__: getterOf } = Object.prototype as unknown as {
  toString(): string;
  __lookupGetter__(key: string): unknown;
};

/** What a value or a key counts as, apart from its characters. */
const PART_SIZE = 16;
/** The size beyond which V8's serializer, which is slow to set up and quick for each part, costs less than JSON. */
const MOST_SIZE = 1024;

/** The objects that the present check has met. JSON would make two copies of one that is met twice. */
const seen: object[] = [];
let size = 0;

/** Whether `value` is a small tree of plain objects, arrays, strings, finite numbers, booleans and null. */
export function isSmallPlainData(value: unknown): boolean {
  size = 0;
  const plain = isPlain(value);
  while (seen.length > 0) seen.pop();
  return plain;
}

function isPlain(value: unknown): boolean {
  size += typeof value === 'string' ? PART_SIZE + value.length : PART_SIZE;
  if (size > MOST_SIZE) return false;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value === 'object') return value === null || hasPlainParts(value);
  return typeof value === 'string' || typeof value === 'boolean';
}

function hasPlainParts(object: object): boolean {
  if (isProxy(object) || seen.includes(object)) return false;
  seen.push(object);
  const keys = Array.isArray(object) ? keysOfDenseArray(object) : keysOfPlainObject(object);
  if (keys === undefined || 'toJSON' in object) return false;
  for (const key of keys) {
    size += key.length;
    if (getterOf.call(object, key) !== undefined) return false;
    if (!isPlain((object as Record<string, unknown>)[key])) return false;
  }
  return true;
}

// JSON fills the holes of an array, and drops its other properties. Those are listed after the indices.
function keysOfDenseArray(array: unknown[]): string[] | undefined {
  const { length } = array;
  if (length * PART_SIZE > MOST_SIZE || Object.getPrototypeOf(array) !== Array.prototype) return undefined;
  const keys = Object.keys(array);
  return keys.length === length && (length === 0 || keys[length - 1] === `${length - 1}`) ? keys : undefined;
}

function keysOfPlainObject(object: object): string[] | undefined {
  if (Object.getPrototypeOf(object) !== Object.prototype || Symbol.toStringTag in object) return undefined;
  // Cloning goes by what an object is, and an `arguments`, a Date or a Map can have this prototype too.
  if (tagOf.call(object) !== '[object Object]' || ArrayBuffer.isView(object)) return undefined;
  return isMap(object) || isSet(object) || isAnyArrayBuffer(object) ? undefined : Object.keys(object);
}
