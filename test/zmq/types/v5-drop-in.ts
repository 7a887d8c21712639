// A program in the style of zeromq 5 must compile without casts.
import zmq, { type Socket, type SocketType, socket, ZMQ_SNDMORE } from '@edgewise/zmq/v5-compat';

const type: SocketType = 'router';
const server: Socket = socket(type, { linger: 0 });
const client: zmq.Socket = zmq.createSocket('dealer');

client.identity = Buffer.from('me');
client.identity satisfies string;
client.curve_server = 0;
client.label = 'a property of its own';
client.setsockopt(zmq.ZMQ_SNDHWM, 10).setsockopt('linger', 0).setsockopt(zmq.options.backlog, 1);

server.on('message', (id, body) => server.send(id, ZMQ_SNDMORE).send([body, 1, null], null, console.log));
server.monitor(500, 0).bind('tcp://127.0.0.1:*', (error) => error ?? client.connect(server.last_endpoint));

// @ts-expect-error There is no such type.
socket('pigeon');
// @ts-expect-error There is no such option.
client.getsockopt('lingre');
