import type { Decoder } from './codec.js';

const copiers = new WeakSet<Decoder<unknown>>();

/** Marks a decoder that keeps no view of its input, which may therefore be read into the same memory again. */
export function copying<In>(decoder: Decoder<In>): Decoder<In> {
  copiers.add(decoder);
  return decoder;
}

export function copiesInput(decoder: Decoder<unknown>): boolean {
  return copiers.has(decoder);
}
