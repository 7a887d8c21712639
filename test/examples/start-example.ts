import { fileURLToPath } from 'node:url';
import { start } from '../harness/process.ts';

/**
 * The arguments with which Node runs a file of `examples/`, named without its `.ts`. A test that runs under tsx
 * starts the example under tsx, as a user would, and a compiled test starts the compiled example.
 */
export function exampleArguments(name) {
  const path = fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
  return import.meta.url.endsWith('.ts') ? ['--import', 'tsx', `${path}.ts`] : [`${path}.js`];
}

/** Runs an example until the test ends. */
export const startExample = (context, name, ...args) =>
  start(context, process.execPath, [...exampleArguments(name), ...args.map(String)]);
