// The warnings that are given once in each thread. Most are of faults inside libzmq that nothing above it can
// prevent. The manual explains each under its code.

const WARNINGS = {
  EDGEWISE_ZMQ_HEARTBEAT:
    'libzmq can abort the process if a socket with a heartbeatInterval falls behind in receiving, or replaces ' +
    'a peer by handover. Use tcpKeepalive instead, or receiveHighWaterMark: 0 with no handover.',
  EDGEWISE_ZMQ_IMMEDIATE:
    'When a connection is lost, libzmq drops the unread messages of a socket with immediate: true, and can ' +
    'abort the process if it is reading one. Leave immediate off on a socket that receives.',
  EDGEWISE_ZMQ_NO_RECONNECT:
    'When it stops reconnecting, libzmq drops the unread messages of that connection, and can abort the process ' +
    'if it is reading one. On a socket that receives, leave reconnection on, and call disconnect() instead.',
  EDGEWISE_ZMQ_IPC_BACKLOG:
    'A socket on ipc:// has fallen behind by its receiveHighWaterMark. If a sender closes while libzmq has no ' +
    'room, its last messages are lost. Set receiveHighWaterMark: 0, or use tcp://.',
  EDGEWISE_ZMQ_STREAM_HANG_UP:
    'A Stream has hung up on a client that has stopped reading, and libzmq keeps that connection until it reads. ' +
    'Set tcpMaxRetransmitTimeout to have the system drop such clients.',
  EDGEWISE_ZMQ_HANDOVER_BACKLOG:
    'A Router with handover has fallen behind by its receiveHighWaterMark. If a peer restarts now, libzmq drops ' +
    'its unread messages, or delivers them under another routing id. Set receiveHighWaterMark: 0.',
  EDGEWISE_ZMQ_SOCKS:
    'libzmq can crash the process if a socket closes or disconnects while it waits to try its socksProxy again. ' +
    'Connect through a forwarded port instead.',
  EDGEWISE_ZMQ_IPC_DESCRIPTORS:
    'libzmq aborts the process if a client connects over ipc:// while no descriptor is free, and this process ' +
    'may have only 1,024 or fewer. Raise the limit on open files, or use tcp://.',
  EDGEWISE_ZMQ_DISH_UDP:
    'libzmq aborts the process if a Dish on udp:// gets a datagram whose first byte is 128 or more. ' +
    'Use tcp://, or let only your own Radios reach the port.',
  EDGEWISE_ZMQ_UNKNOWN_SUBSCRIBER:
    'A manual XPublisher has left a request unanswered, because a plain message before it made libzmq lose ' +
    'track of who had asked. Have subscribers send nothing but subscriptions.',
  EDGEWISE_ZMQ_EVENTS_DROPPED:
    "100,000 of a socket's events are waiting to be taken, so the oldest are being dropped. " +
    'Read socket.events, or close it.',
};

const given = new Set<string>();

export function warnOnce(code: keyof typeof WARNINGS): void {
  if (given.has(code)) return;
  given.add(code);
  process.emitWarning(WARNINGS[code], { code });
}
