export { type IterateOptions, iterate } from './iterate.js';
export { observe } from './observe.js';
export { type ObserveMapOptions, observeMap } from './observe-map.js';
export { relay } from './relay.js';
