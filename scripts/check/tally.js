// Runs named checks, and ends the process's output with their count.
const total = { passed: 0, failed: 0, skipped: 0 };

/**
 * Runs a check, which fails by throwing. Resolves to whether it passed.
 * @param {string} name
 * @param {() => unknown} body
 */
export async function check(name, body) {
  const began = performance.now();
  try {
    await body();
  } catch (error) {
    total.failed++;
    const reason = error instanceof Error ? error.message : String(error);
    console.log(`FAIL ${name}\n${reason.replace(/^/gm, '     ')}`);
    return false;
  }
  total.passed++;
  const seconds = (performance.now() - began) / 1000;
  console.log(`ok   ${name}${seconds >= 1 ? ` (${seconds.toFixed(1)} s)` : ''}`);
  return true;
}

/**
 * @param {string} name
 * @param {string} reason
 */
export function skip(name, reason) {
  total.skipped++;
  console.log(`SKIP ${name}: ${reason}`);
}

/** Prints the count. A run in which nothing passed has failed. */
export function finish() {
  const { passed, failed, skipped } = total;
  console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
  process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
}
