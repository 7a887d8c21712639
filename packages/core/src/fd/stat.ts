import { fstatSync as ofDescriptor, type StatOptions, statSync } from 'node:fs';

const byPath = (fd: number, options?: StatOptions) => statSync(`/dev/fd/${fd}`, options);

/** `fs.fstatSync`, which in Deno refuses a descriptor that Deno did not open. */
export const fstatSync = (process.versions.deno ? byPath : ofDescriptor) as typeof ofDescriptor;
