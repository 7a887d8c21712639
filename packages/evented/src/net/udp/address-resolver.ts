import { type Family, type HostPort, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { now, systemError } from '@edgewise/core/internal';
import type { Lane } from '../../reactor/lane.js';
import { checkEndpoint, type Endpoint, isIpv6, isName, type Lookup, resolveHost } from '../ip/names.js';

// How long an answer is reused, since `dns.lookup` does not say. A burst of sends then needs one lookup, and a change
// of address still shows soon.
const LIFETIME_MS = 1000;

interface Query {
  readonly name: string;
  expires: number;
  host?: string;
  failure?: { readonly error: unknown };
}

/** Converts the host name of a UDP send to a numeric address. Only the send at the head of the queue is looked up. */
export class AddressResolver {
  readonly #writes: Lane;
  readonly #family: Family;
  readonly #lookup: Lookup;
  #lastLiteral: string | undefined = undefined;
  #query: Query | undefined = undefined;

  constructor(writes: Lane, family: Family, lookup: Lookup) {
    this.#writes = writes;
    this.#family = family;
    this.#lookup = lookup;
  }

  /** The address in numeric form, if that takes no lookup. */
  known(address: HostPort): Endpoint | undefined {
    const endpoint = checkEndpoint(address, 'remote');
    const { host, port } = endpoint;
    if (host === this.#lastLiteral || !isName(host)) {
      this.#lastLiteral = host;
      return endpoint;
    }
    const answer = this.#queryFor(host)?.host;
    return answer === undefined ? undefined : { host: answer, port };
  }

  /**
   * Like `known`, but for an unknown name it starts a lookup and returns `WOULD_BLOCK`. The lane is served when that
   * ends.
   */
  resolve(address: HostPort): Endpoint | WouldBlock {
    const known = this.known(address);
    if (known) return known;
    const name = address.host as string;
    const query = this.#queryFor(name);
    if (query?.failure) {
      this.#query = undefined;
      throw query.failure.error;
    }
    if (query === undefined) void this.#ask({ name, expires: Infinity });
    return WOULD_BLOCK;
  }

  #queryFor(name: string): Query | undefined {
    const query = this.#query;
    return query?.name === name && now() < query.expires ? query : undefined;
  }

  async #ask(query: Query): Promise<void> {
    this.#query = query;
    try {
      query.host = this.#choose(await resolveHost(query.name, this.#lookup), query.name);
    } catch (error) {
      query.failure = { error };
      // The send has been cancelled, so the failure is dropped, and a later send makes a lookup of its own.
      if (this.#writes.idle && this.#query === query) this.#query = undefined;
    }
    query.expires = now() + LIFETIME_MS;
    this.#writes.serve();
  }

  #choose(hosts: string[], name: string): string {
    const host = hosts.find((each) => isIpv6(each) === (this.#family === 'IPv6'));
    if (host !== undefined) return host;
    if (this.#family === 'IPv6') return `::ffff:${hosts[0]}`;
    throw systemError('EAFNOSUPPORT', 'getaddrinfo', { host: name }, 'the name has no IPv4 address');
  }
}
