// Values as bytes. V8's serializer costs microseconds to set up, so numbers, short strings and small plain
// objects skip it. The benchmark's row `channel` shows the gain.
import { codedError } from '../errors/errors.js';
import { writePlainData } from './plain-data.js';
import { v8Cloning } from './v8-cloning.js';

const NUMBER = 0;
const STRING = 1;
/** Bun has no serializer to extend, only the functions, and their format is not V8's. */
const BUN = 2;
const JSON_TEXT = 3;
const SCRATCH_SIZE = 65_536;

const onBun = 'bun' in process.versions;

/** Holds one message at a time, on its way in or out. No code of the user's runs meanwhile, so none can overwrite it. */
export const scratch: Buffer = Buffer.allocUnsafeSlow(SCRATCH_SIZE);
const numbers = new DataView(scratch.buffer, scratch.byteOffset);

/** Writes a value to `scratch` and returns its length, or returns 0 if the value needs `serialize`. */
export function encodeSimple(value: unknown): number {
  if (typeof value === 'number') {
    scratch[0] = NUMBER;
    numbers.setFloat64(1, value, true);
    return 9;
  }
  if (typeof value === 'string') {
    if (value.length >= SCRATCH_SIZE / 2) return 0;
    scratch[0] = STRING;
    // UTF-8 would not keep a lone surrogate.
    return 1 + scratch.write(value, 1, 'utf16le');
  }
  scratch[0] = JSON_TEXT;
  return writePlainData(value, scratch, 1);
}

/** The result starts with `BUN` or with V8's version tag, 0xff, which tells it from a simple value. */
export function serialize(value: unknown): Buffer {
  if (onBun) return Buffer.concat([Buffer.of(BUN), v8Cloning().serialize(value)]);
  const serializer = new (v8Cloning().Serializer)();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

/** The value in the first `length` bytes of `scratch`, or of a message too long for it. */
export function decode(bytes: Buffer, length: number): unknown {
  if (bytes[0] === NUMBER) return numbers.getFloat64(1, true);
  if (bytes[0] === STRING) return bytes.toString('utf16le', 1, length);
  if (bytes[0] === JSON_TEXT) return JSON.parse(bytes.toString('latin1', 1, length));
  try {
    if (bytes[0] === BUN) return v8Cloning().deserialize(bytes.subarray(1, length));
    const deserializer = new (v8Cloning().Deserializer)(bytes.subarray(0, length));
    deserializer.readHeader();
    return deserializer.readValue();
  } catch (cause) {
    throw deserializeError(cause);
  }
}

/** A value that could be sent may not be readable: a worker's stack is larger than the main thread's. */
export function deserializeError(cause: unknown): Error {
  const message = `A value from another thread could not be deserialized: ${Object(cause).message ?? cause}`;
  return codedError('ERR_CANNOT_DESERIALIZE', message, { cause });
}
