/** Whether a timer fires while a loop awaits nothing but `step`. */
export async function letsTimerFire(step) {
  let fired = false;
  setTimeout(() => {
    fired = true;
  }, 1);
  for (let i = 0; i < 5_000_000 && !fired; i++) await step();
  return fired;
}
