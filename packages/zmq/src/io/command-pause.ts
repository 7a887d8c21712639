// libzmq has no call that keeps a socket from handling its commands, but its mailbox (mailbox.cpp) allows for one.
// The mailbox signals ZMQ_FD for the first command that arrives, and not again until the socket has taken that
// signal and emptied the mailbox. So while we hold the signal, the socket sees no command, however many arrive.
//
// The signal can be given back only where ZMQ_FD is an eventfd, which means on Linux.
import { fstatSync, readSync, writeSync } from 'node:fs';
import { catchWouldBlock, now, WOULD_BLOCK } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { LAST_ENDPOINT, PULL } from '../libzmq/constants.js';
import type { Settings } from './settings.js';

/** A thread that has put the first command in the mailbox can lose its processor before it signals. */
const LONGEST_SIGNAL_MS = 200;

const signal = new Uint8Array(8);

function takeSignal(fd: number): boolean {
  return catchWouldBlock(() => readSync(fd, signal), undefined, undefined) !== WOULD_BLOCK;
}

/** Makes calls on a socket during which it handles no commands. */
export class CommandPause {
  readonly #driver: SocketDriver;
  /** The socket's eventfd, if it has one. */
  readonly #fd: number | undefined = undefined;
  /** With no command there is no signal to hold. A connect to this private address then supplies one. */
  readonly #address = `inproc://edgewise.pause.${Math.random()}`;

  /** This handles commands. */
  constructor(driver: SocketDriver, settings: Settings) {
    this.#driver = driver;
    const { fd } = driver;
    if (process.platform !== 'linux' || fd === undefined || fstatSync(fd).isSocket()) return;
    this.#fd = fd;
    settings.show(LAST_ENDPOINT, settings.get(LAST_ENDPOINT, 'String', 'lastEndpoint'));
    driver.bind(this.#address);
  }

  /** Returns the result of `call`. If the commands cannot be paused, it returns undefined and makes no call. */
  during<T>(call: () => T): T | undefined {
    const fd = this.#fd;
    if (fd === undefined || !(takeSignal(fd) || this.#causeSignal(fd))) return undefined;
    try {
      return call();
    } finally {
      writeSync(fd, signal);
    }
  }

  #causeSignal(fd: number): boolean {
    let visitor: SocketDriver;
    try {
      visitor = this.#driver.openSibling(PULL);
    } catch {
      // The context has no socket left, or the process no descriptor.
      return false;
    }
    visitor.connect(this.#address);
    visitor.close();
    for (const deadline = now() + LONGEST_SIGNAL_MS; !takeSignal(fd); ) if (now() > deadline) return false;
    return true;
  }
}
