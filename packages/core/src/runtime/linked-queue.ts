/** What an item needs in order to be in a `LinkedQueue`. It can be in one at a time. */
export interface Linked<T> {
  queued: boolean;
  previous: T | undefined;
  next: T | undefined;
}

/**
 * An ordered set that allocates nothing. A `Set` rebuilds its table again and again as items pass through, and its old
 * tables keep the deleted items in memory until a full collection (row serve-short).
 */
export class LinkedQueue<T extends Linked<T>> {
  size = 0;
  first: T | undefined = undefined;
  #last: T | undefined = undefined;

  /** An item that is there already keeps its place. */
  add(item: T): void {
    if (item.queued) return;
    item.queued = true;
    item.previous = this.#last;
    if (this.#last) this.#last.next = item;
    else this.first = item;
    this.#last = item;
    this.size++;
  }

  delete(item: T): void {
    if (!item.queued) return;
    const { previous, next } = item;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    item.queued = false;
    item.previous = item.next = undefined;
    this.size--;
  }

  /** The items as they are now, so that a loop over them may add and delete. */
  toArray(): T[] {
    const items: T[] = [];
    for (let item = this.first; item !== undefined; item = item.next) items.push(item);
    return items;
  }
}
