import { pipe as rawPipe } from '@edgewise/core';
import { ByteStream } from './byte-stream.js';

/** The two ends of a new pipe. */
export function pipe(): [reader: ByteStream, writer: ByteStream] {
  const [reader, writer] = rawPipe();
  try {
    return [new ByteStream(reader), new ByteStream(writer)];
  } catch (error) {
    reader.close();
    writer.close();
    throw error;
  }
}
