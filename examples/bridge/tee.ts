import type { Sender } from '@edgewise/evented';

/** A sender to two others, which goes at the pace of the slower. */
export function tee<T>(first: Sender<T>, second: Sender<T>): Sender<T> {
  const both = async (act: (sender: Sender<T>) => Promise<void>) => {
    await Promise.all([act(first), act(second)]);
  };
  return {
    send: (value, wait) => both((sender) => sender.send(value, wait)),
    // One might take the value and the other not, so this always leaves it to `send`.
    trySend: () => false,
    async sendAll(values, wait) {
      if (Array.isArray(values)) return both((sender) => sender.sendAll(values, wait));
      for await (const value of values) await this.send(value, wait);
    },
    flush: (wait) => both((sender) => sender.flush(wait)),
  };
}
