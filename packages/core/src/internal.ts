// What the Edgewise packages share among themselves. They depend on each other by exact version;
// nothing here is part of the public API.
export * from './arguments.js';
export * from './errors.js';
export * from './slab.js';
export * from './wait.js';
