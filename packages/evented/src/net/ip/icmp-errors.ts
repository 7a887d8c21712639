/**
 * The codes with which a socket reports an ICMP message about an earlier datagram. Windows says `ECONNRESET` for a
 * closed port, and `ENETRESET` for too many hops.
 */
export const ICMP_ERRORS = new Set<unknown>([
  ...['ECONNREFUSED', 'EHOSTUNREACH', 'ENETUNREACH', 'EHOSTDOWN', 'ENONET', 'ENOPROTOOPT', 'EPROTO'],
  ...['EACCES', 'EMSGSIZE', 'ENOTSUP', 'ECONNRESET', 'ENETRESET'],
]);
