import { checkInteger } from '../errors/arguments.js';

/** A set of readiness flags, combined with `|`. The same flags say what a registration is interested in. */
export type Ready = number;

export const READABLE = 1;
export const WRITABLE = 2;
export const ERROR = 4;
export const HUP = 8;
export const READ_CLOSED = 16;
export const WRITE_CLOSED = 32;
export const PRIORITY = 64;
const AIO = 128;

const names = Object.entries({ READABLE, WRITABLE, ERROR, HUP, READ_CLOSED, WRITE_CLOSED, PRIORITY, AIO });
const has = (flag: Ready) => (set: Ready) => (set & flag) !== 0;

/** The readiness flags, and operations on sets of them. */
export const Ready = Object.freeze({
  /** The empty set. */
  NONE: 0 as Ready,
  READABLE: READABLE as Ready,
  WRITABLE: WRITABLE as Ready,
  /** An error is pending: the next operation, or `takeError`, reports it. Needs no interest. */
  ERROR: ERROR as Ready,
  /** The peer is gone, though data may be left to read. Needs no interest. */
  HUP: HUP as Ready,
  /** No more data will arrive. Comes with an interest in `READABLE`. */
  READ_CLOSED: READ_CLOSED as Ready,
  /** No more data can be written. Comes with an interest in `WRITABLE`. */
  WRITE_CLOSED: WRITE_CLOSED as Ready,
  /** Urgent data, or another exceptional condition. */
  PRIORITY: PRIORITY as Ready,
  /** Neither selector reports this for a descriptor, on any platform. A `Registration` can. */
  AIO: AIO as Ready,

  /** Whether `set` has every flag of `other`. */
  contains: (set: Ready, other: Ready): boolean => (set & other) === other,
  /** Whether the sets have a flag in common. */
  intersects: (set: Ready, other: Ready): boolean => (set & other) !== 0,
  union: (set: Ready, other: Ready): Ready => set | other,
  intersection: (set: Ready, other: Ready): Ready => set & other,
  /** The flags of `set` that `other` lacks. */
  difference: (set: Ready, other: Ready): Ready => set & ~other,

  isEmpty: (set: Ready): boolean => set === 0,
  isReadable: has(READABLE),
  isWritable: has(WRITABLE),
  isError: has(ERROR),
  isHup: has(HUP),
  isReadClosed: has(READ_CLOSED),
  isWriteClosed: has(WRITE_CLOSED),
  isPriority: has(PRIORITY),
  isAio: has(AIO),

  /** The names of the flags, as in `'READABLE | HUP'`, or `'NONE'`. */
  format(set: Ready): string {
    checkReady('set', set);
    return names.flatMap(([name, flag]) => (set & flag ? name : [])).join(' | ') || 'NONE';
  },
});

export function checkReady(name: string, value: unknown): Ready {
  return checkInteger(name, value, 0, 255);
}

export function checkInterest(value: unknown): Ready {
  return checkInteger('interest', value, 1, 255);
}

/** All the flags that a registration with this interest can report. */
export function reportable(interest: Ready): Ready {
  return (
    interest |
    ERROR |
    HUP |
    (interest & READABLE ? READ_CLOSED : 0) |
    (interest & WRITABLE ? WRITE_CLOSED : 0)
  );
}
