import type { Decoder } from './codec.js';

const copiers = new WeakSet<Decoder<unknown>>();

/**
 * Marks a decoder that copies what it returns and keeps no view of its input. The stream can then read new bytes into
 * the same memory.
 */
export function copying<In>(decoder: Decoder<In>): Decoder<In> {
  copiers.add(decoder);
  return decoder;
}

export function copiesInput(decoder: Decoder<unknown>): boolean {
  return copiers.has(decoder);
}
