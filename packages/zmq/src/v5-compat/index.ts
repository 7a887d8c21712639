// The callback and EventEmitter API of zeromq 5. Programs also take all of it as a default import.
export * from './api.js';
export * as default from './api.js';
