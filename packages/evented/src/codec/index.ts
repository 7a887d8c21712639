export type { Codec, CodecInput, Decoder, Encoder } from './codec.js';
