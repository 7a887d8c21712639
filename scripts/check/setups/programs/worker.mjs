export const double = (n) => 2 * n;

export function crash() {
  setImmediate(() => {
    throw new Error('crashed on purpose');
  });
  return new Promise(() => {});
}

export async function connection(stream) {
  await stream.write('served');
}
