// Before version 24, Node adds these two symbols to its main realm alone. In another realm, such as Jest 29's,
// both methods of every handle would be named "undefined". So that realm gets Node's symbols too.
for (const name of ['dispose', 'asyncDispose']) {
  if (!(name in Symbol))
    Object.defineProperty(Symbol, name, {
      value: Symbol.for(`nodejs.${name}`),
      writable: true,
      configurable: true,
    });
}
