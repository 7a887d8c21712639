import { EventEmitter } from 'node:events';
import { Socket as SocketClass, setUp } from './socket.js';
import type { SocketType } from './socket-types.js';

/**
 * A socket of zeromq 5.
 * @interface
 */
export type Socket = SocketClass;

/**
 * The class of sockets, as a plain function. Programs for zeromq 5 inherit from it with `Socket.call(this, type)`,
 * which JavaScript does not allow on a class. `new` and `extends` work too.
 */
export const Socket = function Socket(this: SocketClass, type: SocketType): void {
  Reflect.apply(EventEmitter, this, []);
  setUp(this, type);
} as unknown as typeof SocketClass;

Object.setPrototypeOf(Socket, EventEmitter);
Object.defineProperty(Socket, 'prototype', { value: SocketClass.prototype });
Object.defineProperty(Socket.prototype, 'constructor', { value: Socket });
