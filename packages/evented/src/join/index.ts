export { Fanout, type OutletOptions } from './fanout.js';
export type { Outlet } from './outlet.js';
export { type Selected, select } from './select.js';
export { type ServeOptions, serve } from './serve.js';
export { type Signals, signals } from './signals.js';
export { type Ticks, ticks } from './ticks.js';
