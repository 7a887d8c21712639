import type { HostPort, Socket, Wait } from '@edgewise/core';
import { codeOf } from '@edgewise/core/internal';
import { bounded } from '../socket/bounded.js';
import { checkEndpoint, type Endpoint, isIpv6, type LookupOptions, lookupOf, resolveHost } from './names.js';

/** Whether an error only says that this host cannot use an address or its family, so that the next may be tried. */
export function isUnusableAddress(error: unknown): boolean {
  return ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'ENETUNREACH'].includes(codeOf(error) as string);
}

/**
 * Opens a socket on the first address of a host that is usable here. IPv4 comes first, so that `localhost`
 * means the same as the default, whatever the resolver prefers.
 */
export async function openAt(
  address: HostPort,
  side: 'local' | 'remote',
  options: Wait & LookupOptions,
  open: (address: Endpoint) => Socket,
): Promise<Socket> {
  const { host, port } = checkEndpoint(address, side);
  const lookup = lookupOf(options);
  const syscall = side === 'local' ? 'bind' : 'connect';
  const hosts = await bounded(syscall, { host, port }, options, () => resolveHost(host, lookup));
  let failure: unknown;
  for (const each of hosts.sort((a, b) => Number(isIpv6(a)) - Number(isIpv6(b)))) {
    try {
      return open({ host: each, port });
    } catch (error) {
      if (!isUnusableAddress(error)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}
