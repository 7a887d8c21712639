/** A pending value. `index` is its place in the heap, or -1 once it has left. */
export interface HeapNode<T> {
  readonly due: number;
  readonly order: number;
  readonly value: T;
  index: number;
}

const before = <T>(a: HeapNode<T>, b: HeapNode<T>) => a.due < b.due || (a.due === b.due && a.order < b.order);

/** A binary heap by due time, then by age. Nodes know their place, so any can leave in logarithmic time. */
export class TimeoutHeap<T> {
  readonly #nodes: HeapNode<T>[] = [];
  #order = 0;

  get size(): number {
    return this.#nodes.length;
  }

  get first(): HeapNode<T> | undefined {
    return this.#nodes[0];
  }

  add(due: number, value: T): HeapNode<T> {
    const node = { due, order: this.#order++, value, index: this.#nodes.length };
    this.#nodes.push(node);
    this.#place(node, node.index);
    return node;
  }

  /** Returns whether the node was in this heap. */
  remove(node: HeapNode<T>): boolean {
    if (node.index < 0 || this.#nodes[node.index] !== node) return false;
    const last = this.#nodes.pop() as HeapNode<T>;
    if (last !== node) this.#place(last, node.index);
    node.index = -1;
    return true;
  }

  clear(): void {
    this.#nodes.length = 0;
  }

  /** Puts `node` where it belongs, starting from the free index `start` and moving other nodes into the gap. */
  #place(node: HeapNode<T>, start: number): void {
    const nodes = this.#nodes;
    let hole = start;
    while (hole > 0 && before(node, nodes[(hole - 1) >> 1])) hole = this.#move((hole - 1) >> 1, hole);
    for (let child = 2 * hole + 1; child < nodes.length; child = 2 * hole + 1) {
      if (child + 1 < nodes.length && before(nodes[child + 1], nodes[child])) child++;
      if (!before(nodes[child], node)) break;
      hole = this.#move(child, hole);
    }
    nodes[hole] = node;
    node.index = hole;
  }

  #move(from: number, to: number): number {
    this.#nodes[to] = this.#nodes[from];
    this.#nodes[to].index = to;
    return from;
  }
}
