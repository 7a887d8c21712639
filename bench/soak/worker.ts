export { exchange } from './exchange.ts';
export { footprint } from './footprint.ts';
