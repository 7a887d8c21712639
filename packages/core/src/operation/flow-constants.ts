// What evented's receivers and senders share with the ZeroMQ sockets that wrap them.

/** The key under which an iterator or a subscribable gives `sendAll` and `select` the reader behind it. */
export const READER = Symbol.for('edgewise.reader');

/** The key under which one of our senders gives `relay` and `Fanout` the writer behind it. */
export const WRITER: unique symbol = Symbol.for('edgewise.writer');

/** The key of the method with which a handle answers `statsOf`. */
export const STATS: unique symbol = Symbol.for('edgewise.stats');

/** How many values a sender queues by default. */
export const QUEUE_LIMIT = 65_536;
