import { checkBytes, checkInteger, INT32_MAX, rangeError } from '../errors/arguments.js';
import { errnoOf, systemError } from '../errors/errors.js';
import { ERROR } from '../operation/ready.js';
import { LONGEST_STRUCT, native } from '../platform/native.js';
import { entriesOn } from '../poll/registry.js';
import { numberOf } from './descriptor-number.js';

const EFAULT = errnoOf('EFAULT');
const BAD_MEMORY = 'the request reaches past the end of "argument", or needs a pointer that it was not given';

const out = new Int32Array(1);

/**
 * Makes an ioctl(2) call, and returns its result. A number is passed as it is. The kernel reads and fills a copy
 * of an array, of up to 1 MiB, and cannot go past its end: an array that is too short is a `RangeError` if the
 * request's number gives a size, and otherwise `EFAULT`.
 *
 * Nothing can check a pointer inside the array, or a number that the request takes for a pointer. A wrong one
 * can crash the process. A request that waits, such as `TCSBRK`, blocks the thread.
 *
 * @example
 * const size = Buffer.alloc(8);
 * ioctl(1, 0x5413, size); // TIOCGWINSZ on Linux
 * console.log(size.readUInt16LE(0), 'rows');
 */
export function ioctl(
  source: number | { readonly fd: number },
  request: number,
  argument: number | Uint8Array = 0,
): number {
  // JavaScript's bit operators give a negative number for a request whose top bit is set.
  const code = checkInteger('request', request, -INT32_MAX - 1, 2 ** 32 - 1) | 0;
  checkArgument(code, argument);
  const fd = numberOf(source, 'ioctl');
  const result = keepingItHeard(fd, () =>
    typeof argument === 'number'
      ? native.ioctlNumber(fd, code, argument, out)
      : native.ioctlBytes(fd, code, argument, out),
  );
  if (result >= 0) return out[0];
  const error = systemError(result, 'ioctl', undefined, result === EFAULT ? BAD_MEMORY : undefined);
  error.message += ` 0x${(code >>> 0).toString(16)}`;
  throw error;
}

function checkArgument(request: number, argument: number | Uint8Array): void {
  if (typeof argument === 'number') {
    checkInteger('argument', argument, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    return;
  }
  const { length } = checkBytes('argument', argument, 'a number, Buffer or Uint8Array');
  // On Linux and macOS alike, a request with a direction in its top two bits has a size from bit 16 on.
  const size = request >>> 30 === 0 ? 0 : (request >>> 16) & 0x1fff;
  if (length < size || length > LONGEST_STRUCT)
    throw rangeError('argument.length', `from ${size} to ${LONGEST_STRUCT} for this request`, length);
}

/**
 * A driver that is not yet configured, as TUN is before `TUNSETIFF`, answers a poll with an error or with nothing,
 * and does not note who asked. It would never wake that registration, so the registration is made anew after the
 * call. A descriptor that was ready is left alone: it would be reported again, and an operation that makes an
 * ioctl and then waits for the next event would spin.
 */
function keepingItHeard(fd: number, call: () => number): number {
  const silent = entriesOn(fd).filter((entry) => {
    const ready = entry.registry.probe(entry);
    return ready === 0 || ready & ERROR;
  });
  const result = call();
  for (const entry of result < 0 ? [] : silent) {
    if (!(entry.registry.probe(entry) & ERROR)) entry.registry.renew(entry);
  }
  return result;
}
