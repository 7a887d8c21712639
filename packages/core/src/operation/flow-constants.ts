// What evented's receivers and senders share with the ZeroMQ sockets that wrap them.

/** The key under which an iterator or a subscribable gives `sendAll` and `select` the reader behind it. */
export const READER = Symbol.for('edgewise.reader');

/** How many values a sender queues by default. */
export const QUEUE_LIMIT = 65_536;
