// Starts the programs of a row, and reads what they report.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Thrown for a program that cannot be built or fetched here. */
export class Unavailable extends Error {}

/** How to start one side of a row. */
export interface Command {
  /** A file of `programs/`, or `c/` and a file there, without its extension. */
  readonly program: string;
  readonly role: string;
  readonly amount?: number;
  /** How long the sender sends, the warm-up included. By default 1. */
  readonly seconds?: number;
  /** The ZeroMQ library that the program runs on. */
  readonly contender?: 'edgewise' | 'zeromq';
  /** The path of the Node that runs it, if not of this one. */
  readonly node?: string;
  readonly nodeFlags?: readonly string[];
}

const compiled = new Map<string, string | Unavailable>();

function compile(program: string): string {
  if (!compiled.has(program)) {
    const binary = here(`build/${program}`);
    const libraries = program === 'c/zmq' ? ['-lzmq'] : [];
    try {
      mkdirSync(here('build/c'), { recursive: true });
      execFileSync('cc', ['-O2', '-Wall', '-Wextra', here(`${program}.c`), '-o', binary, ...libraries]);
      compiled.set(program, binary);
    } catch {
      const needs = `Linux and a C compiler${libraries.length > 0 ? ", and Debian's libzmq3-dev or its like" : ''}`;
      compiled.set(program, new Unavailable(`bench/${program}.c could not be built; it needs ${needs}`));
    }
  }
  const result = compiled.get(program);
  if (typeof result === 'string') return result;
  throw result;
}

export class Program {
  readonly child: ChildProcess;
  readonly #lines: AsyncIterator<string> | undefined;
  readonly #exited: Promise<unknown>;

  /** `stdin` and `stdout` are descriptors to use in place of the runner's pipes. */
  constructor(command: Command, port = 0, { stdin, stdout }: { stdin?: number; stdout?: number } = {}) {
    const {
      program,
      role,
      amount = 0,
      seconds = 1,
      contender,
      node = process.execPath,
      nodeFlags = [],
    } = command;
    const [file, ...prefix] = program.startsWith('c/')
      ? [compile(program)]
      : [node, ...nodeFlags, '--expose-gc', here(`build/programs/${program}.js`)];
    this.child = spawn(file, [...prefix, role, String(amount), String(port), String(seconds)], {
      cwd: here('.'),
      env: { ...process.env, CONTENDER: contender },
      stdio: [stdin ?? 'pipe', stdout ?? 'pipe', 'inherit'],
    });
    this.#exited = once(this.child, 'exit');
    this.#lines = this.child.stdout
      ? createInterface({ input: this.child.stdout })[Symbol.asyncIterator]()
      : undefined;
  }

  /** Rejects if the program ends, which it does only when a check fails. */
  async failure(): Promise<never> {
    await this.#exited;
    throw new Error(`${this.child.spawnargs.slice(-5).join(' ')} failed`);
  }

  /** The numbers on the next line that starts with `word`. */
  async report(word: string): Promise<number[]> {
    for (let line = await this.#lines?.next(); line && !line.done; line = await this.#lines?.next()) {
      const [first, ...rest] = line.value.split(' ');
      if (first === word) return rest.map(Number);
    }
    return this.failure();
  }

  /** The CPU time of all its threads, in the kernel too, in seconds. */
  cpu(): number {
    const tasks = `/proc/${this.child.pid}/task`;
    const times = readdirSync(tasks).map((task) =>
      Number.parseInt(readFileSync(`${tasks}/${task}/schedstat`, 'utf8'), 10),
    );
    return times.reduce((sum, time) => sum + time, 0) / 1e9;
  }

  async end(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.#exited;
  }
}

export type Start = (...args: ConstructorParameters<typeof Program>) => Program;
