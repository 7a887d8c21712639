import { checkBytes, typeError } from '@edgewise/core/internal';

/** A topic, or a prefix of one. A string stands for its UTF-8. */
export type Topic = string | Uint8Array;

const NOT_ASCII = /[\u0080-\uffff]/;

export function checkTopic(name: string, topic: unknown): Topic {
  return typeof topic === 'string' ? topic : checkBytes(name, topic, 'a string, Buffer or Uint8Array');
}

/** A string with one character for each byte of the topic. Topics with the same bytes have the same key. */
export function keyOf(topic: Topic): string {
  if (typeof topic === 'string') return NOT_ASCII.test(topic) ? Buffer.from(topic).toString('latin1') : topic;
  return Buffer.from(topic.buffer, topic.byteOffset, topic.length).toString('latin1');
}

/** The keys of the `topics` option of an outlet. */
export function keysOf(topics: Iterable<Topic>): Set<string> {
  // A string or a Buffer is iterable too, but taking it apart is never what was meant.
  if (typeof topics !== 'object' || ArrayBuffer.isView(topics) || !topics?.[Symbol.iterator]) {
    throw typeError('topics', "an iterable of prefixes, such as ['trade.']", topics);
  }
  return new Set(Array.from(topics, (prefix) => keyOf(checkTopic('topics[]', prefix))));
}
