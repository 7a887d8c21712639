/** Roughly what any value costs apart from its contents. */
const OVERHEAD = 8;
/** A value with more parts than this counts as infinitely large. The limit also ends the walk of a cycle. */
const MOST_PARTS = 1024;

let partsLeft = 0;

/** Roughly the memory that a value holds, or Infinity if it has too many parts to count. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return OVERHEAD + value.length;
  partsLeft = MOST_PARTS;
  try {
    return measure(value);
  } catch {
    // A getter has thrown. That is no failure of the relay, since the sender may never read that property.
    return Infinity;
  }
}

function measure(value: unknown): number {
  if (partsLeft-- <= 0) return Infinity;
  if (typeof value === 'string') return OVERHEAD + value.length;
  if (typeof value !== 'object' || value === null) return OVERHEAD;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return OVERHEAD + value.byteLength;
  let size = OVERHEAD;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    for (const part of value) {
      size += measure(part);
      if (size === Infinity) break;
    }
  } else {
    // The getters of a class are not enumerable, so they are not run.
    for (const key in value) {
      size += key.length + measure((value as Record<string, unknown>)[key]);
      if (size === Infinity) break;
    }
  }
  return size;
}
