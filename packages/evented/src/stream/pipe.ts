import { SharedFd } from '@edgewise/core/internal';
import { ByteStream } from './byte-stream.js';

/** The two ends of a new pipe. The `fd` of either can be given to a child, which finds it in blocking mode. */
export function pipe(): [reader: ByteStream, writer: ByteStream] {
  const [reader, writer] = SharedFd.pipe();
  try {
    return [new ByteStream(reader), new ByteStream(writer)];
  } catch (error) {
    reader.close();
    writer.close();
    throw error;
  }
}
