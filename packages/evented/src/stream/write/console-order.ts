// `console.log` writes through `process.stdout`, which has a queue of its own when a pipe is full, and which on a
// terminal writes at once. Either way a log could land in the middle of a write of ours. So ours waits until Node's
// queue is empty, and Node's stream is corked while ours is midway.
import { fstatSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { hasNodeStream, isatty } from '@edgewise/core/internal';

const NAMES = { 1: 'stdout', 2: 'stderr' } as const;

/** Orders the writes of one standard stream with those of Node's streams on the same pipe, socket or terminal. */
export class ConsoleOrder {
  readonly #streams: Writable[] = [];
  #holding = false;
  /** What to call when the queue that is being waited for has moved. */
  #retry: (() => void) | undefined = undefined;

  constructor(fd: number) {
    // After `2>&1`, `console.error` is on the same pipe.
    for (const each of [1, 2] as const) {
      if (fileOf(each) === fileOf(fd)) whenMade(each, (stream) => this.#add(stream));
    }
    // A program's last words, before `process.exit()`, matter more than a write that will never be finished.
    process.on('exit', () => this.hold(false));
  }

  /** Whether Node has writes pending. */
  get busy(): boolean {
    return this.#streams.some((stream) => stream.writableLength > 0);
  }

  /** Whether a write may begin. If not, `retry` is called when that may have changed. */
  mayBegin(retry: () => void): boolean {
    // A copy offers the rest of a chunk as a new write. It must not wait for the logs that it is holding back.
    if (this.#holding) return true;
    const busy = this.#streams.find((stream) => stream.writableLength > 0);
    if (busy === undefined) return true;
    if (this.#retry === undefined) busy.write('', (error) => this.#onMoved(busy, error));
    this.#retry = retry;
    return false;
  }

  /** Holds back Node's writes while one of ours is midway, and lets them go after it. */
  hold(holding: boolean): void {
    if (holding === this.#holding) return;
    this.#holding = holding;
    for (const stream of this.#streams) stream[holding ? 'cork' : 'uncork']();
  }

  #add(stream: Writable): void {
    this.#streams.push(stream);
    if (this.#holding) stream.cork();
  }

  #onMoved(stream: Writable, error: unknown): void {
    // Our own write meets the same error, and is the one to report it.
    if (error && stream.listenerCount('error') === 0) stream.once('error', () => {});
    const retry = this.#retry;
    this.#retry = undefined;
    retry?.();
  }
}

function fileOf(fd: number): string | undefined {
  try {
    const { dev, ino } = fstatSync(fd, { bigint: true });
    // On macOS every TCP socket has inode 0.
    return ino === 0n ? `fd ${fd}` : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

// Node makes its stream on first use, and then switches the pipe to non-blocking mode, for every process that
// shares it. So the stream is not asked for until the program has done that itself. A terminal is left as it is.
function whenMade(fd: 1 | 2, made: (stream: Writable) => void): void {
  const name = NAMES[fd];
  const { get, configurable } = Object.getOwnPropertyDescriptor(process, name) ?? {};
  if (get === undefined || !configurable || isatty(fd) || hasNodeStream(fd)) {
    made(process[name]);
    return;
  }
  let told = false;
  Object.defineProperty(process, name, {
    get() {
      const stream = get.call(this);
      if (!told) made(stream);
      told = true;
      return stream;
    },
  });
}
