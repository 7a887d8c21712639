import { checked } from '../../errors/errors.js';
import type { Ready } from '../../operation/ready.js';
import { native } from '../../platform/native.js';

/** One call of poll(2), in storage that is kept from call to call. */
export class Probe<Item extends { readonly fd: number }> {
  length = 0;
  readonly #items: (Item | undefined)[] = [];
  #pairs = new Int32Array(2);

  reset(): this {
    while (this.length > 0) this.#items[--this.length] = undefined;
    return this;
  }

  add(item: Item, interest: Ready): this {
    if (2 * this.length === this.#pairs.length) {
      const larger = new Int32Array(2 * this.#pairs.length);
      larger.set(this.#pairs);
      this.#pairs = larger;
    }
    this.#pairs[2 * this.length] = item.fd;
    this.#pairs[2 * this.length + 1] = interest;
    this.#items[this.length++] = item;
    return this;
  }

  run(timeout: number): this {
    if (this.length > 0 || timeout !== 0) checked(native.probe(this.#pairs, this.length, timeout), 'poll');
    return this;
  }

  item(index: number): Item {
    return this.#items[index] as Item;
  }

  ready(index: number): Ready {
    return this.#pairs[2 * index + 1];
  }
}
