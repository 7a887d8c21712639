import { util } from './node-util.js';

/** Prints when `NODE_DEBUG` includes `edgewise`. */
export const trace = util.debuglog('edgewise');

/** Guards a trace whose arguments cost something to build. */
export const tracing: boolean = trace.enabled;
