// CI runs the suite again on the other selector, on the other ZeroMQ driver, under a sanitizer and on later releases
// of Node. Each of those runs leaves out the files that cannot tell it from the first. A new file is repeated
// everywhere until it is named here.

/** These compute in JavaScript, on descriptors that many other files use in the same way. */
const PURE = ['core/timer.', 'evented/json-lines.', 'evented/line-ends.'];

/** For each kind of repeat, the files that it leaves out, by the start of their paths. */
const LEFT_OUT = {
  selector: [...PURE],
  driver: ['core/', 'evented/', 'examples/', 'macos/', 'reliability/', 'runtimes/'],
  sanitizer: [...PURE],
  node: [],
};

/** Takes a path from the test folder. */
export function canTell(repeat, file) {
  if (!Object.hasOwn(LEFT_OUT, repeat))
    throw new Error(`The repeats are ${Object.keys(LEFT_OUT).join(', ')}`);
  return !LEFT_OUT[repeat].some((start) => file.startsWith(start));
}
