/**
 * Whether `getter` is running because `new Worker` is copying its `workerData`.
 *
 * Node tells when that constructor has ended but not when it begins, so only the stack sets this copy apart
 * from one made just before. Node does not promise the frame. Without it the answer is no, which makes a
 * channel end later and never sooner. test/core/sender-handle.test.ts fails if that happens.
 */
export function isCopyingWorkerData(getter: () => void): boolean {
  const caller = callerOf(getter);
  return caller?.getFunctionName() === 'Worker' && caller.getFileName()?.startsWith('node:') === true;
}

// V8's call sites, unlike the text of a trace, do not depend on how the program limits or formats its traces.
function callerOf(callee: () => void): NodeJS.CallSite | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: unknown } = {};
  // An assignment would throw under --frozen-intrinsics.
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) => sites);
  Reflect.set(Error, 'stackTraceLimit', 1);
  try {
    Error.captureStackTrace(trace, callee);
    return Array.isArray(trace.stack) ? trace.stack[0] : undefined;
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
