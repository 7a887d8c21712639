// Signs that a connection has ended, which libzmq keeps to itself while that peer's queue is full.
import { now } from '@edgewise/core/internal';
import { native } from './native.js';

/** What the addon gives in place of a descriptor. */
const INPROC = 2 ** 31 - 1;
const FIRST_DOUBT_MS = 50;

/** Watches the connections of one socket. */
export class ConnectionWatcher {
  #inprocDepartures = 0;

  /** Returns a function that tells whether the connection may have ended since that function last said so. */
  watch(fd: number): () => boolean {
    if (fd === INPROC) return this.#watchInproc();
    const identity = native.identifyConnection(fd);
    return () => identity < 0 || native.identifyConnection(fd) !== identity;
  }

  // All that is known is that some socket has left some name, so each false sign is believed less soon.
  #watchInproc(): () => boolean {
    let doubt = FIRST_DOUBT_MS;
    let doubtUntil = 0;
    return () => {
      const departures = native.inprocDepartures();
      if (departures === this.#inprocDepartures || now() < doubtUntil) return false;
      this.#inprocDepartures = departures;
      doubtUntil = now() + doubt;
      doubt *= 2;
      return true;
    };
  }
}
