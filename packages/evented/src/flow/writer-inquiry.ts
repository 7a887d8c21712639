import type { Wait } from '@edgewise/core';
import type { Lane } from '../reactor/lane.js';
import type { Sender } from './sender.js';

/** What a `Writer` tells of itself. */
export interface WriterFacts {
  readonly lane: Lane;
  readonly unit: string;
}

/**
 * The argument of a `flush` that only asks which `Writer` is behind a sender. It so passes through any sender
 * that forwards to one. To any other it is a flush that has been aborted already.
 */
export class WriterInquiry implements Wait {
  readonly signal = AbortSignal.abort('the flush was only an inquiry');
  writer: WriterFacts | undefined = undefined;

  answer(writer: WriterFacts): Promise<void> {
    this.writer = writer;
    return Promise.resolve();
  }
}

export function writerOf<T>(sender: Sender<T>): WriterFacts | undefined {
  const inquiry = new WriterInquiry();
  void (async () => sender.flush(inquiry))().catch(() => {});
  return inquiry.writer;
}
