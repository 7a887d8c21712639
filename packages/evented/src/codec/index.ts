export type { Codec, CodecInput, Decoder, Encoder } from './codec.js';
export { type DelimitedOptions, delimited } from './delimited.js';
export type { FrameOptions } from './frame-limit.js';
export { type JsonLinesOptions, jsonLines } from './json-lines.js';
export { type LengthPrefixedOptions, lengthPrefixed } from './length-prefixed.js';
export type { LineError } from './line-decoder.js';
export { type LinesOptions, lines } from './lines.js';
export { type TextOptions, text } from './text.js';
