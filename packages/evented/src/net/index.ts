export type { AdoptOptions } from './adopt.js';
export type { Lookup } from './names.js';
export { TcpListener, type TcpListenOptions } from './tcp-listener.js';
export { type TcpConnectOptions, type TcpOptions, TcpStream } from './tcp-stream.js';
