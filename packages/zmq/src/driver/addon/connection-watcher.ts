// Signs that a connection has ended, which libzmq keeps to itself while that peer's queue is full.
import { Backoff, now } from '@edgewise/core/internal';
import { native } from './native.js';

/** What the addon gives in place of a descriptor, for a message that came over inproc. */
const INPROC = 2 ** 31 - 1;
const FIRST_PAUSE_MS = 50;

/** Watches the connections of one socket. */
export class ConnectionWatcher {
  #inprocDepartures = 0;

  /** Returns a function that tells whether the connection may have ended since that function last said so. */
  watch(fd: number): () => boolean {
    if (fd === INPROC) return this.#watchInproc();
    const identity = native.identifyConnection(fd);
    return () => identity < 0 || native.identifyConnection(fd) !== identity;
  }

  // Over inproc, all that is known is that some socket has left some name. A false sign lets a flooding peer be read
  // further, so after each sign the next is ignored for twice as long.
  #watchInproc(): () => boolean {
    const pause = new Backoff(FIRST_PAUSE_MS, Infinity);
    let ignoreUntil = 0;
    return () => {
      const departures = native.inprocDepartures();
      if (departures === this.#inprocDepartures || now() < ignoreUntil) return false;
      this.#inprocDepartures = departures;
      ignoreUntil = now() + pause.next();
      return true;
    };
  }
}
