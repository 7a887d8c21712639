// The global `Buffer` is a getter, which would run twice for each value. Row: fanout.
import { Buffer } from 'node:buffer';
import { isArrayBuffer } from 'node:util/types';

/** Data that nests deeper than this is taken to refer to itself. */
const DEEPEST = 100;

/**
 * A value that later changes to `value` do not reach. Bytes, arrays and plain objects are copied. An instance
 * of any other class cannot be copied faithfully, and is shared, as is data that refers to itself.
 */
export function snapshot<T>(value: T): T {
  if (typeof value !== 'object') return value;
  try {
    return copy(value, DEEPEST) as T;
  } catch {
    return value;
  }
}

function copy(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return copyBytes(value);
  if (depth === 0) throw new RangeError('too deep');
  if (Array.isArray(value)) return value.map((item) => copy(item, depth - 1));
  if (ArrayBuffer.isView(value) || isArrayBuffer(value)) return copyOtherBytes(value);
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && !isPlainPrototype(prototype)) return value;
  const fields: Record<string, unknown> = { ...value };
  for (const key in fields) {
    if (typeof fields[key] === 'object') fields[key] = copy(fields[key], depth - 1);
  }
  return prototype === Object.prototype ? fields : Object.setPrototypeOf(fields, prototype);
}

/** A plain object may also have no prototype, or that of another realm, such as a test runner's vm context. */
function isPlainPrototype(prototype: object | null): boolean {
  return (
    prototype === null ||
    (Object.getPrototypeOf(prototype) === null && prototype.constructor?.name === 'Object')
  );
}

function copyBytes(bytes: Uint8Array): Uint8Array {
  if (!(bytes instanceof Buffer)) return bytes.slice();
  const buffer = Buffer.allocUnsafe(bytes.length);
  buffer.set(bytes);
  return buffer;
}

// A Buffer from another realm, such as a test runner's vm context, comes this way too.
function copyOtherBytes(bytes: ArrayBufferView | ArrayBuffer): unknown {
  if (isArrayBuffer(bytes)) return bytes.slice(0);
  if (!(bytes instanceof DataView)) return Uint8Array.prototype.slice.call(bytes);
  return new DataView(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength));
}
