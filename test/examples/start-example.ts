import { start } from '../harness/process.ts';

/** Runs a file of `examples/`, named without its `.ts`, until the test ends. */
export const startExample = (context, name, ...args) =>
  start(context, process.execPath, ['--import', 'tsx', `../examples/${name}.ts`, ...args.map(String)]);
