// Node applies the option `blockList` only to connections that it makes or accepts itself, so it is applied here.
import type { BlockList } from 'node:net';
import { codedError, typeError } from '@edgewise/core/internal';
import { isIpv6, type Lookup, resolveHost } from '../net/ip/names.js';
import type { ByteStream } from '../stream/byte-stream.js';
import { socketOf } from './wire.js';

/** Only the typings of later Nodes have the option. */
const listOf = (options: object) => (options as { blockList?: BlockList }).blockList;

/** Resets the connection and throws if its peer is on the list. */
export function refuseBlockedPeer(carrier: ByteStream, options: object): void {
  const blockList = listOf(options);
  if (!blockList || socketOf(carrier)?.family === 'Unix') return;
  const { host } = (carrier as { peerAddress?: { host?: string } }).peerAddress ?? {};
  if (host === undefined)
    throw typeError('blockList', 'left out for a stream that has no peerAddress', 'set');
  if (!isBlocked(blockList, host)) return;
  carrier.abort();
  throw blockedError(host);
}

/** Throws if `host` is an address on the list. Otherwise gives a lookup that leaves such addresses out. */
export function lookupUnblocked(host: string, lookup: Lookup, options: object): Lookup {
  const blockList = listOf(options);
  if (!blockList) return lookup;
  if (isBlocked(blockList, host)) throw blockedError(host);
  return (name, _, callback) =>
    resolveHost(name, lookup).then(
      (hosts) => {
        const allowed = hosts.filter((each) => !isBlocked(blockList, each)).map((address) => ({ address }));
        callback(allowed.length > 0 ? null : blockedError(hosts[0]), allowed);
      },
      (error) => callback(error, []),
    );
}

/** A name is never on the list. */
function isBlocked(blockList: BlockList, host: string): boolean {
  return blockList.check(host, isIpv6(host) ? 'ipv6' : 'ipv4');
}

function blockedError(host: string): Error {
  return codedError('ERR_IP_BLOCKED', `The address ${host} is on the blockList`);
}
