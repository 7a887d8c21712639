// Calls functions with junk, on open and on closed handles, and prints each answer that is not a proper one.
import { setImmediate as turn } from 'node:timers/promises';
import { functionsOf } from '../../core/bad-input/functions-of.js';
import { junk, pick, wipe } from '../../core/bad-input/junk.js';

const CALLS = 12;
Error.stackTraceLimit = 0;
process.chdir(process.argv[2]);

const faults = new Map();
const seen = new Set();

function close(handle) {
  if (Array.isArray(handle)) handle.forEach(close);
  else if (!junk.includes(handle)) (handle?.close ?? handle?.deregister)?.call(handle);
}

/**
 * `make()` gives the `this` of the calls, and then further values that are worth passing. Some of those are
 * valid, so that the check of one argument does not hide that of the next.
 */
export async function abuse(name, call, make) {
  const subjects = await make();
  const values = [
    ...junk,
    ...Array(Math.ceil(40 / subjects.length))
      .fill(subjects)
      .flat(),
  ];
  const answers = new Set();
  const judge = (error) => {
    // V8 has words of its own for a fake Uint8Array, detached memory and an object with no toString.
    if (
      /incompatible receiver|not a typed array|detached ArrayBuffer|to primitive value/.test(error?.message)
    )
      return;
    if (typeof error?.code !== 'string' && error?.name !== 'DataCloneError') faults.set(name, String(error));
  };
  const dispose = (result) => subjects.includes(result) || close(result);
  for (let count = 0; count < 2 * CALLS; count++) {
    if (count === CALLS) close(subjects[0]);
    const args = Array.from({ length: pick([1, 1, 2, 3]) }, () => pick(values));
    try {
      const result = call.apply(subjects[0], args);
      if (result instanceof Promise) {
        answers.add('a promise');
        result.then(dispose, judge);
      } else dispose(result);
    } catch (error) {
      answers.add('an exception');
      judge(error);
    }
    wipe(args);
  }
  await turn();
  close(subjects);
  if (answers.size > 1) faults.set(`${name}, which returns a promise`, 'it throws rather than rejects');
}

/** Abuses the methods and accessors of what `make` gives first. One that is inherited is taken once. */
export async function abuseMethods(make, hidden) {
  const subjects = await make();
  const [subject] = subjects;
  const isClass = typeof subject === 'function';
  for (const [key, call] of functionsOf(isClass ? subject : Object.getPrototypeOf(subject), hidden)) {
    if (!seen.has(call)) await abuse(`${(isClass ? subject : subject.constructor).name}.${key}`, call, make);
    seen.add(call);
  }
  close(subjects);
}

export async function finish() {
  await turn();
  for (const [name, fault] of faults) console.log(`${name}: ${fault}`);
  console.log(`called ${seen.size}`);
  process.exit();
}
