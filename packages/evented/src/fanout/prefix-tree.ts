import type { Topic } from './topic.js';

const NOBODY: readonly never[] = [];
const LAST_ASCII = 0x7f;

/** A node stands for the prefix that the labels from the root down to it spell. */
class TreeNode<S> {
  readonly subscribers = new Set<S>();
  /** The subscribers as an array. A change discards it, so that a caller of `match` can go on using it. */
  list: readonly S[] | undefined = NOBODY;
  /**
   * The nodes below, by the first byte of their labels, counted from `#lowest`. An array is quicker to index than a
   * Map. Row: topics-10.
   */
  #below: readonly (TreeNode<S> | undefined)[] = NOBODY;
  #lowest = 0;

  constructor(public label: string) {}

  get children(): TreeNode<S>[] {
    return this.#below.filter((child) => child !== undefined);
  }

  child(byte: number): TreeNode<S> | undefined {
    const index = byte - this.#lowest;
    return index >= 0 && index < this.#below.length ? this.#below[index] : undefined;
  }

  /** Adds a child, in place of any whose label begins with the same byte. */
  adopt(child: TreeNode<S>): TreeNode<S> {
    this.#setChildren([...this.children, child]);
    return child;
  }

  disown(child: TreeNode<S>): void {
    this.#setChildren(this.children.filter((other) => other !== child));
  }

  #setChildren(children: readonly TreeNode<S>[]): void {
    const bytes = children.map(({ label }) => label.charCodeAt(0));
    this.#lowest = bytes.length > 0 ? Math.min(...bytes) : 0;
    const below = new Array<TreeNode<S> | undefined>(Math.max(-1, ...bytes) + 1 - this.#lowest);
    for (let i = 0; i < bytes.length; i++) below[bytes[i] - this.#lowest] = children[i];
    this.#below = below;
  }
}

/**
 * Finds who has subscribed to a prefix of a topic. It is a radix tree of bytes, so each operation takes time for
 * the length of its topic and none for other subscriptions. Prefixes are given as the keys that `keyOf` makes.
 */
export class PrefixTree<S> {
  readonly #root = new TreeNode<S>('');

  add(prefix: string, subscriber: S): void {
    let node = this.#root;
    for (let at = 0; at < prefix.length; at += node.label.length) {
      const child = node.child(prefix.charCodeAt(at));
      if (child === undefined) {
        node = node.adopt(new TreeNode(prefix.slice(at)));
        continue;
      }
      const { label } = child;
      let common = 1;
      while (common < label.length && label[common] === prefix[at + common]) common++;
      if (common === label.length) node = child;
      else {
        node = node.adopt(new TreeNode(label.slice(0, common)));
        child.label = label.slice(common);
        node.adopt(child);
      }
    }
    node.subscribers.add(subscriber);
    node.list = undefined;
  }

  /** Undoes an `add`. */
  delete(prefix: string, subscriber: S): void {
    const path = [this.#root];
    let node = this.#root;
    for (let at = 0; at < prefix.length; at += node.label.length) {
      node = node.child(prefix.charCodeAt(at)) as TreeNode<S>;
      path.push(node);
    }
    node.subscribers.delete(subscriber);
    node.list = undefined;
    for (let i = path.length - 1; i > 0; i--) prune(path[i - 1], path[i]);
  }

  /** Each subscriber that has a prefix of the topic, once. */
  match(topic: Topic): readonly S[] {
    let node = this.#root;
    let found = withSubscribersOf(node, NOBODY);
    // How many bytes of the node's label the topic has matched.
    let matched = 0;
    for (let at = 0; at < topic.length; at++) {
      const byte = typeof topic === 'string' ? topic.charCodeAt(at) : topic[at];
      // A string is its own UTF-8 only as far as it is ASCII.
      if (byte > LAST_ASCII && typeof topic === 'string') return this.match(Buffer.from(topic));
      if (matched === node.label.length) {
        const child = node.child(byte);
        if (child === undefined) break;
        node = child;
        matched = 0;
      } else if (byte !== node.label.charCodeAt(matched)) break;
      if (++matched === node.label.length) found = withSubscribersOf(node, found);
    }
    return found;
  }
}

function withSubscribersOf<S>(node: TreeNode<S>, found: readonly S[]): readonly S[] {
  node.list ??= [...node.subscribers];
  if (node.list.length === 0) return found;
  if (found.length === 0) return node.list;
  const all = node.list.slice();
  for (const subscriber of found) if (!node.subscribers.has(subscriber)) all.push(subscriber);
  return all;
}

/** Takes out a node that has no subscriber and is no fork, so that the tree does not grow as clients come and go. */
function prune<S>(parent: TreeNode<S>, node: TreeNode<S>): void {
  const { children } = node;
  if (node.subscribers.size > 0 || children.length > 1) return;
  if (children.length === 0) parent.disown(node);
  else {
    children[0].label = node.label + children[0].label;
    parent.adopt(children[0]);
  }
}
