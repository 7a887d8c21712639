// zeromq is a CommonJS package, so programs also take all of it as a default import.
export * from './api.js';
export * as default from './api.js';
