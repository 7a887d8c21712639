// Finds the cycles that imports make between folders. A folder counts as one, with all that is below it, and its
// neighbours are the other folders and the files beside it. Files that only import each other are let be.

/** @typedef {[from: string, to: string]} Import Two paths, with `/` between their parts. */

/**
 * The two neighbours, in the deepest folder that has both paths, which an import joins. A folder ends in `/`.
 * @param {Import} paths
 */
function neighboursOf(paths) {
  const [from, to] = paths.map((path) => path.split(/(?<=\/)/));
  const depth = from.findIndex((part, i) => part !== to[i]);
  return [from, to].map((parts) => parts.slice(0, depth + 1).join(''));
}

/**
 * The shortest cycle through each folder that is in one, once each. A step is all the imports that make it.
 * @param {Import[]} imports
 * @returns {Import[][][]}
 */
export function folderCycles(imports) {
  /** @type {Map<string, Map<string, Import[]>>} */
  const graph = new Map();
  for (const each of imports.filter(([from, to]) => from !== to)) {
    const [from, to] = neighboursOf(each);
    const steps = graph.get(from) ?? new Map();
    graph.set(from, steps.set(to, [...(steps.get(to) ?? []), each]));
  }

  /** @param {string} start */
  function shortestCycle(start) {
    /** @type {Map<string, Import[][]>} Iterating a Map reaches what is added on the way, so this is breadth first. */
    const routes = new Map([[start, []]]);
    for (const [at, route] of routes) {
      for (const [next, step] of graph.get(at) ?? []) {
        if (next === start) return [[...route, step]];
        if (!routes.has(next)) routes.set(next, [...route, step]);
      }
    }
    return [];
  }

  const cycles = [...graph.keys()].filter((node) => node.endsWith('/')).flatMap(shortestCycle);
  return [...new Map(cycles.map((cycle) => [cycle.map(String).sort().join(), cycle])).values()];
}
