// What the tests that compare this package with zeromq share.

/** Each member of a class and of its ancestors: 'value', or which of a getter and a setter it has. */
export function members({ prototype }) {
  const found = new Map();
  for (let at = prototype; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) {
      const { get, set } = Object.getOwnPropertyDescriptor(at, key);
      if (!found.has(key)) found.set(key, get || set ? { get: Boolean(get), set: Boolean(set) } : 'value');
    }
  }
  return found;
}

/** What a call gives, or the parts of its error that a program can rely on. */
export async function outcome(run) {
  try {
    return { value: await run() };
  } catch ({ name, code, errno, address }) {
    return name === 'TypeError' ? { name } : { code, errno, address };
  }
}
