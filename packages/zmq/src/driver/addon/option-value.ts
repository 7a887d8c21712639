// Option values as the bytes that libzmq takes and gives.
import type { OptionKind, OptionValue } from '../driver.js';

const ARRAYS = {
  Bool: Int32Array,
  Int32: Int32Array,
  Uint32: Uint32Array,
  Int64: BigInt64Array,
  Uint64: BigUint64Array,
};
const TEXT_LIMIT = 1024;

// The ids of subscriptions, linger, high-water marks, timeouts, and the switches of Router, XPublisher and Request.
const IMMEDIATE = new Set([6, 7, 17, 23, 24, 27, 28, 33, 40, 51, 52, 53, 56, 61, 71, 78]);

/** Whether an option also applies to the connections that a socket already has. */
export function takesEffectAtOnce(id: number): boolean {
  return IMMEDIATE.has(id);
}

export function encodeOption(kind: OptionKind, value: OptionValue): Uint8Array {
  if (kind === 'String') return (value as Buffer | null) ?? new Uint8Array(0);
  const array = new ARRAYS[kind](1);
  array[0] = array.BYTES_PER_ELEMENT === 8 ? BigInt(value as number) : Number(value);
  return new Uint8Array(array.buffer);
}

/** @param read Fills its argument, and returns the size of the value. */
export function decodeOption(kind: OptionKind, read: (value: Uint8Array) => number): OptionValue {
  if (kind === 'String') {
    const bytes = Buffer.alloc(TEXT_LIMIT);
    return bytes.toString('utf8', 0, read(bytes)).split('\0')[0] || null;
  }
  const array = new ARRAYS[kind](1);
  read(new Uint8Array(array.buffer));
  return kind === 'Bool' ? array[0] !== 0 : Number(array[0]);
}
