// Arguments for calling anything with. None can reach a descriptor, file or socket that was not made for it.
import { fstatSync } from 'node:fs';

let seed = 1;
export function pick(values) {
  seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
  return values[(seed >>> 8) % values.length];
}

function isOpen(fd) {
  try {
    return Boolean(fstatSync(fd));
  } catch {
    return false;
  }
}

// Node opens some descriptors only once a standard stream is used.
void [process.stdout, process.stderr];

/** Every descriptor of Node's own is below this, and no number used as an argument is. */
export const FLOOR = Array.from({ length: 512 }, (_, fd) => fd).findLast(isOpen) + 1;

/** No descriptor has this number. As bytes it is no address family either. */
const NO_FD = 0x7f7f7f7f;

function detach(view) {
  structuredClone(view.buffer, { transfer: [view.buffer] });
  return view;
}

const views = [
  ...[0, 1, 129, 16_384].flatMap((length) => [new Uint8Array(length), new Int32Array(length)]),
  new Uint8Array(new SharedArrayBuffer(1024)),
  new Int32Array(new SharedArrayBuffer(1024)),
  Buffer.alloc(300).subarray(1),
  new Float64Array(4),
];

/** Overwrites what a call left in the arrays, which the next could take for descriptors or addresses. */
export function wipe(args) {
  for (const arg of args.flat()) if (views.includes(arg)) arg.fill(NO_FD);
}
wipe(views);

/** An array whose second element, as it is read, detaches the first. */
function treacherous() {
  let first;
  return Object.defineProperties([], {
    0: { get: () => (first = new Uint8Array(64).fill(NO_FD)) },
    1: { get: () => (first?.length > 0 ? detach(first) : first) },
  });
}

const objects = [
  ...views,
  detach(new Uint8Array(8)),
  detach(new Int32Array(8)),
  new DataView(new ArrayBuffer(8)),
  new ArrayBuffer(8),
  Object.create(Uint8Array.prototype),
  Object.create(null),
  new Proxy({}, {}),
  [],
  [null],
  [views[2], views[0]],
  [detach(new Uint8Array(8))],
  new Array(2000).fill(views[2]),
  treacherous(),
  { fd: NO_FD, registration: 1, mode: 1, timeout: -1, signal: {}, fds: [NO_FD], index: 0 },
  [{ data: 'x' }],
];

// Any object passes for an address, which would default to a port on loopback.
for (const object of objects) object.path = 'socket';

export const junk = [
  ...[undefined, null, true, false, 1n, Symbol('junk'), () => {}],
  ...[-1, -(2 ** 31), NO_FD, 2 ** 31 - 1, 2 ** 32, 2 ** 53, FLOOR + 0.5, Number.NaN, Infinity, -Infinity],
  ...['', 'file', 'a\0b', '\ud800', 'x'.repeat(5000), 'Unix', 'datagram', 'SO_RCVBUF', 'both'],
  ...objects,
];
