import { suite as uvuSuite } from 'uvu';
import { platformSkip } from './portable.ts';
import { runtimeSkip } from './runtimes.ts';

/** Sanitizers and emulators stretch every deadline by this factor. */
export const slowdown = Number(process.env.TEST_SLOWDOWN ?? 1);

/**
 * A uvu suite whose tests fail by name when they hang, and close what they opened:
 *
 *     const test = suite('pipe');
 *     test('carries bytes', async ({ use }) => {
 *       const [reader, writer] = pipe().map(use);
 *     });
 *     test.run();
 *
 * `use(handle)` closes the handle after the test and `defer(fn)` runs `fn` then, last first. A third
 * argument takes `timeout` (ms) and `skip` (the reason, or a falsy value to run the test).
 * TEST_ONLY picks tests by a part of their name.
 */
export function suite(title) {
  const tests = uvuSuite(title);

  function test(name, body, { timeout = 20_000, skip = undefined } = {}) {
    if (!`${title}: ${name}`.includes(process.env.TEST_ONLY ?? '')) return;
    const reason = skip || platformSkip(`${title}: ${name}`) || runtimeSkip(`${title}: ${name}`);
    if (reason) {
      console.log(`SKIP ${title}: ${name} (${reason})`);
      return;
    }
    tests(name, async () => {
      console.log(`RUN ${title}: ${name}`);
      const cleanups = [];
      const defer = (cleanup) => void cleanups.unshift(cleanup);
      const use = (handle) => {
        defer(() => handle.close());
        return handle;
      };
      try {
        await within(timeout, name, () => body({ use, defer }));
      } finally {
        for (const cleanup of cleanups) await within(timeout, `the clean-up of ${name}`, cleanup);
      }
    });
  }

  test.run = () => tests.run();
  return test;
}

async function within(timeout, name, work) {
  let timer: NodeJS.Timeout;
  const hang = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`"${name}" hung for ${timeout} ms`)), timeout * slowdown);
  });
  try {
    await Promise.race([work(), hang]);
  } finally {
    clearTimeout(timer);
  }
}
