// Runs the contenders of a row side by side.
//
// The speed of a shared machine drifts by a third from one second to the next, which is more than many contenders
// differ by. So all contenders run in the same seconds, in alternating slices: while one has the machine, the
// programs of the others are stopped.
import { Program, type Start } from './program.ts';

const SLICE_MS = 50;

/** The programs of one contender, and a clock that runs only while they do. */
class Trial {
  readonly #programs: Program[] = [];
  #ran = 0;
  #resumedAt: number | undefined = undefined;

  /** @param stretch How many trials share the machine. A program must last that many times as long. */
  constructor(readonly stretch: number) {}

  readonly seconds = (): number =>
    (this.#ran + (this.#resumedAt === undefined ? 0 : performance.now() - this.#resumedAt)) / 1000;

  resume(): void {
    this.#resumedAt = performance.now();
    for (const { child } of this.#programs) child.kill('SIGCONT');
  }

  pause(): void {
    for (const { child } of this.#programs) child.kill('SIGSTOP');
    this.#ran = 1000 * this.seconds();
    this.#resumedAt = undefined;
  }

  /** It fails as soon as one of its programs does, and none outlives it. */
  run<T>(measure: (start: Start) => Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve, reject) => {
      measure((command, port, stdio) => {
        const seconds = this.stretch * (command.seconds ?? 1);
        const program = new Program({ ...command, seconds }, this.seconds, port, stdio);
        if (this.#resumedAt === undefined) program.child.kill('SIGSTOP');
        this.#programs.push(program);
        program.failure().catch(reject);
        return program;
      }).then(resolve, reject);
    });
    return result.finally(() => {
      // All are stopped before any is ended, so that none complains when its peer goes.
      this.pause();
      return Promise.all(this.#programs.splice(0).map((program) => program.end()));
    });
  }
}

/** Gives the result of each measurement. A single one runs without a pause. */
export async function sideBySide<T>(measures: readonly ((start: Start) => Promise<T>)[]): Promise<T[]> {
  const trials = measures.map(() => new Trial(measures.length));
  let current = 0;
  const alternate = () => {
    trials[current].pause();
    current = (current + 1) % trials.length;
    trials[current].resume();
  };
  trials[current].resume();
  const timer = trials.length > 1 ? setInterval(alternate, SLICE_MS) : undefined;
  const results = trials.map((trial, i) => trial.run(measures[i]));
  await Promise.allSettled(results);
  clearInterval(timer);
  return Promise.all(results);
}
