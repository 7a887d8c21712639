// What the tests of select, Fanout and serve share.
import { Ready, Registration } from '@edgewise/core';
import { END, PollEvented, WOULD_BLOCK } from '@edgewise/evented';

export { range } from '../harness/range.ts';

/** A user's own receiver, of what `put` is given. An Error among those is thrown. `reads` counts its attempts. */
export function ownSource({ use }) {
  const registration = use(new Registration());
  const io = new PollEvented(registration);
  const unread = [];
  const source = {
    io,
    reads: 0,
    receiver: io.receiver(() => {
      source.reads++;
      if (unread.length === 0) registration.setReadiness(Ready.NONE);
      const value = unread.length > 0 ? unread.shift() : WOULD_BLOCK;
      if (value instanceof Error) throw value;
      return value;
    }),
    put(...values) {
      unread.push(...values);
      registration.setReadiness(Ready.READABLE);
    },
    end: () => source.put(END),
    close: () => io.close(),
  };
  return source;
}

/** A plain object with the interface of a Receiver, which gives away nothing of the one behind it. */
export function plainReceiver(inner) {
  return {
    receive: (wait) => inner.receive(wait),
    tryReceive: () => inner.tryReceive(),
    values: (wait) => inner.values(wait),
    batches: (wait) => inner.batches(wait),
    [Symbol.asyncIterator]: () => inner.values(),
    '@@observable': () => ({ subscribe: (observer) => inner['@@observable']().subscribe(observer) }),
  };
}

/** The same for a Sender. */
export function plainSender(inner) {
  return {
    send: (value, wait) => inner.send(value, wait && { ...wait }),
    trySend: (value) => inner.trySend(value),
    sendAll: (values, wait) => inner.sendAll(values, wait && { ...wait }),
    flush: (wait) => inner.flush(wait && { ...wait }),
  };
}

/** A user's own sender, whose peer has `room` for so many values until `allow` adds more. */
export function ownSink({ use }, room = Infinity) {
  const registration = use(new Registration());
  const io = new PollEvented(registration);
  const batch = (_, values, start) => {
    if (room === 0) {
      registration.setReadiness(Ready.NONE);
      return WOULD_BLOCK;
    }
    const taken = values.slice(start, start + room);
    room -= taken.length;
    sink.writes++;
    sink.got.push(...taken);
    return taken.length;
  };
  const sink = {
    got: [],
    writes: 0,
    sender: io.sender((_, value) => (batch(_, [value], 0) === WOULD_BLOCK ? WOULD_BLOCK : undefined), {
      batch,
    }),
    allow(count = Infinity) {
      room += count;
      registration.setReadiness(Ready.WRITABLE);
    },
    close: () => io.close(),
  };
  io.markReady(Ready.WRITABLE);
  return sink;
}

export const countsOf = ({ sent, dropped, queued }) => ({ sent, dropped, queued });
