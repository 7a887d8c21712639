type Action = 'send' | 'receive';

/** Whose turn it is on a Request or a Reply, as the program sees it. */
export class Turns {
  next: Action;
  readonly #asks: boolean;

  constructor(first: Action) {
    this.next = first;
    this.#asks = first === 'send';
  }

  /** The rule that an action would break now, if any. */
  breach(action: Action, relaxed: boolean): string | undefined {
    if (action === this.next || (relaxed && action === 'send')) return undefined;
    if (action === 'send') {
      return this.#asks
        ? 'a Request must receive its reply before it sends again'
        : 'a Reply must receive a request before it sends';
    }
    return this.#asks
      ? 'a Request must send before it receives'
      : 'a Reply must send its reply before it receives again';
  }
}
