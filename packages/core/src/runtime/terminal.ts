/** Whether a descriptor is a terminal. `node:tty` loads all of `node:net`, so it is left until it is needed. */
export function isatty(fd: number): boolean {
  return process.getBuiltinModule('node:tty').isatty(fd);
}
