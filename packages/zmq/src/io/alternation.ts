type Action = 'send' | 'receive';

/** A Request and a Reply alternate between sending and receiving. This is what comes next, as the program sees it. */
export class Alternation {
  next: Action;
  readonly #isRequest: boolean;

  constructor(first: Action) {
    this.next = first;
    this.#isRequest = first === 'send';
  }

  /** The rule that an action would break now, if any. */
  breach(action: Action, relaxed: boolean): string | undefined {
    if (action === this.next || (relaxed && action === 'send')) return undefined;
    if (action === 'send') {
      return this.#isRequest
        ? 'a Request must receive its reply before it sends again'
        : 'a Reply must receive a request before it sends';
    }
    return this.#isRequest
      ? 'a Request must send before it receives'
      : 'a Reply must send its reply before it receives again';
  }
}
