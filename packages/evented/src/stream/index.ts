export type { WebStreamPair } from '../interop/web-source.js';
export type { ReadToEndOptions } from './byte-input.js';
export type { ByteReader } from './byte-reader.js';
export type { ByteSource } from './byte-source.js';
export { ByteStream, type FromFdOptions, type StreamOptions } from './byte-stream.js';
export type { ByteWriter } from './byte-writer.js';
export type { Framed } from './framed.js';
export { pipe } from './pipe.js';
export { stderr, stdin, stdout } from './stdio.js';
