// Runs the programs of one contender, or of several side by side.
//
// The speed of a shared machine drifts by a third from one second to the next, which is more than some contenders
// differ by. Side by side they run in the same seconds, in alternating slices: while one has the machine, the programs
// of the others are stopped. That suits a comparison of CPU time. It spoils a rate, because programs that continue
// together often start on one processor.
import { Program, type Start } from './program.ts';

const SLICE_MS = 50;

/** The programs of one contender. */
class Trial {
  readonly #programs: Program[] = [];
  #paused = true;

  /** @param stretch How many trials share the machine. A program must last that many times as long. */
  constructor(readonly stretch: number) {}

  setPaused(paused: boolean): void {
    this.#paused = paused;
    for (const { child } of this.#programs) child.kill(paused ? 'SIGSTOP' : 'SIGCONT');
  }

  /** It fails as soon as one of its programs does, and none outlives it. */
  run<T>(measure: (start: Start) => Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve, reject) => {
      measure((command, port, stdio) => {
        const seconds = this.stretch * (command.seconds ?? 1);
        const program = new Program({ ...command, seconds }, port, stdio);
        if (this.#paused) program.child.kill('SIGSTOP');
        this.#programs.push(program);
        program.failure().catch(reject);
        return program;
      }).then(resolve, reject);
    });
    return result.finally(() => {
      // All are stopped before any is ended, so that none complains when its peer goes.
      this.setPaused(true);
      return Promise.all(this.#programs.splice(0).map((program) => program.end()));
    });
  }
}

/** Gives the result of each measurement. A single one runs without a pause. */
export async function sideBySide<T>(measures: readonly ((start: Start) => Promise<T>)[]): Promise<T[]> {
  const trials = measures.map(() => new Trial(measures.length));
  let current = 0;
  const alternate = () => {
    trials[current].setPaused(true);
    current = (current + 1) % trials.length;
    trials[current].setPaused(false);
  };
  trials[current].setPaused(false);
  const timer = trials.length > 1 ? setInterval(alternate, SLICE_MS) : undefined;
  const results = trials.map((trial, i) => trial.run(measures[i]));
  await Promise.allSettled(results);
  clearInterval(timer);
  return Promise.all(results);
}
