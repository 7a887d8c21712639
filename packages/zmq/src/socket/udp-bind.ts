// libzmq binds a udp:// address on an I/O thread, after zmq_bind has reported success. If the system refuses the
// address there, nobody is told, and the socket never receives. So the same bind is tried here first.
import { networkInterfaces } from 'node:os';
import { codeOf, Socket } from '@edgewise/core/internal';
import { zmqError } from '../libzmq/errors.js';

const REFUSALS: Record<string, string | undefined> = {
  EACCES: 'Permission denied',
  EADDRINUSE: 'Address already in use',
  EADDRNOTAVAIL: 'Cannot assign requested address',
};

const MULTICAST = /^(22[4-9]|23\d)(\.\d+){3}$|^ff\w\w:/i;

/** The IP address that libzmq will bind for a host. Any other name stays as it is, and cannot be tried. */
function ipOf(host: string): string {
  if (host === '*' || MULTICAST.test(host)) return '0.0.0.0';
  if (host === 'localhost') return '127.0.0.1';
  return networkInterfaces()[host]?.find(({ family }) => family === 'IPv4')?.address ?? host;
}

/** Throws if the system refuses to bind this address. Whatever else is wrong with it is left for libzmq to report. */
export function tryUdpBind(address: string): void {
  const [, host, port] = /^udp:\/\/(?:.*;)?\[?(.+?)\]?:(\d+)$/.exec(address) ?? [];
  if (host === undefined) return;
  try {
    // Like libzmq's own socket, this one can share the port with others that allow it.
    const sharing = {
      reuseAddress: true,
      ...(MULTICAST.test(host) && process.platform !== 'win32' && { reusePort: true }),
    };
    Socket.bind({ host: ipOf(host), port: Number(port) }, sharing).close();
  } catch (error) {
    const code = String(codeOf(error));
    if (REFUSALS[code]) throw zmqError(code, `bind ${address}`, REFUSALS[code]);
  }
}
