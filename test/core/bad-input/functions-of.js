/** Each function, getter and setter that an object has or inherits, apart from those named. */
export function* functionsOf(object, hidden) {
  for (
    let at = object;
    ![Object.prototype, Function.prototype].includes(at);
    at = Object.getPrototypeOf(at)
  ) {
    for (const key of Reflect.ownKeys(at)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(at, key);
      if (key === 'constructor' || hidden.includes(key)) continue;
      for (const call of [value, get, set]) if (typeof call === 'function') yield [String(key), call];
    }
  }
}
