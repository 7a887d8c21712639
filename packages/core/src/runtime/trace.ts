import { debuglog } from 'node:util';

/** Prints when `NODE_DEBUG` includes `edgewise`. */
export const trace = debuglog('edgewise');

/** Guards a trace whose arguments cost something to build. */
export const tracing: boolean = trace.enabled;
