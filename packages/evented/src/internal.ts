// The part of the public API that @edgewise/zmq is built on. Importing it from here spares a ZeroMQ program the
// loading of the streams, sockets and codecs. This entry itself is not part of the public API.
export { PollEvented } from './poll-evented.js';
export { statsOf } from './reactor/stats.js';
