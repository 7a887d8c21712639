/** By default, a value that a worker's stack is large enough to write and the main thread's too small to read. */
export function deep(depth = 6000) {
  let head = null;
  for (let i = 0; i < depth; i++) head = { next: head };
  return head;
}

export const init = () => ({});
export const echo = (value) => value;

export function throwDeep() {
  throw deep();
}

export function deepenState() {
  this.deep = deep();
}

export function raiseAtExit(gate) {
  process.on('exit', () => {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  });
}
