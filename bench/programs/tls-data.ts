// What the TLS contenders share.
import { HOST } from './protocol.ts';
import { SIZE } from './stream-data.ts';

/** A P-256 key and its own certificate, from rows/tls.ts. */
const pem = process.env.BENCH_IDENTITY as string;

export const identity = { key: pem, cert: pem };
export const REQUEST = Buffer.alloc(SIZE, 'x');
/** How many short connections are under way at a time. */
export const CLIENTS = 8;

export const clientOptions = (port: number) => ({ host: HOST, port, servername: 'localhost', ca: pem });
