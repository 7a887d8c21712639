// Faults inside libzmq that nothing above it can prevent. The manual has a section on them, under these codes.

const WARNINGS = {
  EDGEWISE_ZMQ_HEARTBEAT:
    'libzmq can abort the process if a socket with a heartbeatInterval falls behind in receiving. ' +
    'Set receiveHighWaterMark: 0, or use tcpKeepalive instead.',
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
};

const given = new Set<string>();

export function warnOnce(code: keyof typeof WARNINGS): void {
  if (given.has(code)) return;
  given.add(code);
  process.emitWarning(WARNINGS[code], { code });
}
