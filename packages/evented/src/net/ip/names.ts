import dns from 'node:dns';
import type { HostPort } from '@edgewise/core';
import {
  checkFunction,
  checkInteger,
  checkObject,
  checkString,
  rangeError,
  systemError,
  typeError,
} from '@edgewise/core/internal';

/** A function like `dns.lookup`. It is asked for all the addresses of a name, and may give just one. */
export type Lookup = (
  name: string,
  options: { all: true },
  callback: (error: Error | null, addresses: string | readonly { readonly address: string }[]) => void,
) => void;

export interface LookupOptions {
  /** Resolves host names. Defaults to `dns.lookup`. */
  readonly lookup?: Lookup | undefined;
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

const IPV4 = /^\d+\.\d+\.\d+\.\d+$/;

export const isIpv6 = (host: string) => host.includes(':');

/** Whether a host needs a lookup. Anything else is left for the socket to accept or refuse. */
export const isName = (host: string) => !IPV4.test(host) && !isIpv6(host);

/** Checks an IP address and fills in its defaults. Only a local one may leave the port to the system. */
export function checkEndpoint(address: HostPort, side: 'local' | 'remote'): Endpoint {
  const { host = '127.0.0.1', port = side === 'local' ? 0 : undefined } = checkObject('address', address);
  if ('path' in address && address.path !== undefined)
    throw typeError('address', 'a host and a port', address);
  if (checkString('host', host) === '' || host.includes('\0'))
    throw rangeError('host', 'a name or an IP address', host);
  return { host, port: checkInteger('port', port, side === 'local' ? 0 : 1, 65_535) };
}

export function lookupOf({ lookup }: LookupOptions): Lookup {
  return lookup === undefined ? dns.lookup : checkFunction('lookup', lookup);
}

/** The addresses of a host, at least one, in the resolver's order. */
export async function resolveHost(host: string, lookup: Lookup): Promise<string[]> {
  if (!isName(host)) return [host];
  const found = await new Promise<Parameters<Parameters<Lookup>[2]>[1]>((resolve, reject) => {
    lookup(host, { all: true }, (error, addresses) => (error ? reject(error) : resolve(addresses)));
  });
  const hosts = typeof found === 'string' ? [found] : found.map(({ address }) => address);
  if (hosts.length === 0) throw systemError('ENOTFOUND', 'getaddrinfo', { host }, 'the name has no address');
  return [...new Set(hosts)];
}
