// Node 20 gives a reviver no source text and has no `JSON.rawJSON`. Both directions still leave the grammar
// to the built-in functions, and pass large integers through them as strings.
import { codedError } from '@edgewise/core/internal';
import { endOfString } from './json-nesting.js';

/** Longer integers are refused, because the time to convert one grows faster than its length. */
const MOST_DIGITS = 1000;
/** An integer of fewer than 16 digits is always safe, so text without this pattern needs no second parse. */
const LONG_NUMBER = /\d{16}/;

type Container = Record<string, unknown>;

function checkDigits(integer: string): string {
  if (integer.length - (integer[0] === '-' ? 1 : 0) <= MOST_DIGITS) return integer;
  throw codedError('ERR_OUT_OF_RANGE', `an integer has more than ${MOST_DIGITS} digits`);
}

/** Takes valid JSON and its parsed value, and puts a bigint wherever an integer is not safe as a number. */
export function restoreIntegers(json: string, value: unknown): unknown {
  const quoted = LONG_NUMBER.test(json) ? quoteUnsafeIntegers(json) : json;
  if (quoted.length === json.length) return value;
  // The text is parsed again with its unsafe integers in quotes, and both results are walked side by side. Where the
  // first has a number and the second a string, that string holds the exact digits.
  const root = { value };
  const path = [levelOf(root, { value: JSON.parse(quoted) })];
  for (let level = path.at(-1); level !== undefined; level = path.at(-1)) {
    const { done, value: key } = level.keys.next();
    if (done) {
      path.pop();
      continue;
    }
    const part = level.rounded[key];
    const other = level.exact[key];
    if (typeof part === 'number' && typeof other === 'string') level.rounded[key] = BigInt(other);
    else if (typeof part === 'object' && part !== null)
      path.push(levelOf(part as Container, other as Container));
  }
  return root.value;
}

function levelOf(rounded: Container, exact: Container) {
  const keys: Iterator<string | number> = Array.isArray(rounded)
    ? rounded.keys()
    : Object.keys(rounded).values();
  return { rounded, exact, keys };
}

function quoteUnsafeIntegers(json: string): string {
  const tokens = /"|-?\d+([.eE][-+.\deE]*)?/g;
  let quoted = '';
  let copied = 0;
  for (let match = tokens.exec(json); match !== null; match = tokens.exec(json)) {
    const [token, fraction] = match;
    if (token === '"') tokens.lastIndex = endOfString(json, match.index) + 1;
    else if (fraction === undefined && !Number.isSafeInteger(Number(token))) {
      quoted += `${json.slice(copied, match.index)}"${checkDigits(token)}"`;
      copied = tokens.lastIndex;
    }
  }
  return quoted + json.slice(copied);
}

/** `JSON.stringify`, with each bigint as a number. */
export function stringifyIntegers(value: unknown): string | undefined {
  // Many programs give BigInt a `toJSON`, which is applied before a replacer sees the value.
  const patched = 'toJSON' in BigInt.prototype;
  for (let mark = 'bigint'; ; mark = `bigint${Math.random()}`) {
    const integers: string[] = [];
    const json: string | undefined = JSON.stringify(value, function (this: Container, key, part: unknown) {
      const original = patched && typeof this[key] === 'bigint' ? this[key] : part;
      if (typeof original !== 'bigint') return part;
      integers.push(checkDigits(String(original)));
      return `\0${mark}`;
    });
    if (integers.length === 0) return json;
    const [first, ...rest] = json.split(`"\\u0000${mark}"`);
    // Each bigint has left one placeholder. If there are more, a string in the value equals the placeholder, and the
    // loop tries again with a random one.
    if (rest.length === integers.length) return first + rest.map((text, i) => integers[i] + text).join('');
  }
}
