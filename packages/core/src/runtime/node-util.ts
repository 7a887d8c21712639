// An `import` of `node:util` runs all of its getters. On Node 24 one of them makes `process.stderr`, which
// switches a pipe there to non-blocking mode for every process that shares it.
import type * as NodeUtil from 'node:util';

export const util: typeof NodeUtil = process.getBuiltinModule('node:util');
