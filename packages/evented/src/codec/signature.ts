import type { Encoder } from './codec.js';

const signatures = new WeakMap<Encoder<never>, readonly unknown[]>();

/**
 * Marks an encoder whose frames, after its first, depend on nothing but the value and these settings. One
 * encoding can then serve every stream whose encoder has the same signature.
 */
export function signed<Out>(settings: readonly unknown[], encoder: Encoder<Out>): Encoder<Out> {
  signatures.set(encoder, settings);
  return encoder;
}

export function signatureOf(encoder: Encoder<never>): string | undefined {
  return signatures.get(encoder)?.join();
}
