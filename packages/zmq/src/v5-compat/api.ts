import { curveKeyPair } from '../api.js';

export { version } from '../api.js';
export * from './constants.js';
export { Context } from './context.js';
export { Socket } from './inheritable.js';
export { events } from './monitor.js';
export { options } from './options.js';
export { proxy } from './proxy.js';
export { createSocket, createSocket as socket } from './socket.js';
export { type SocketType, types } from './socket-types.js';

/** A new CURVE key pair, each key as 40 characters of Z85. */
export function curveKeypair(): { public: string; secret: string } {
  const { publicKey, secretKey } = curveKeyPair();
  return { public: publicKey, secret: secretKey };
}
