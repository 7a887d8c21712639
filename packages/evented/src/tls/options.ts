// Reads the options that are meant for `node:tls`. An option that went missing here could switch off a check, so
// each is read as Node would read it, from a getter or a prototype too, and one that cannot be honoured is refused.
import { createHash, randomUUID } from 'node:crypto';
import { BlockList } from 'node:net';
import type { Wait } from '@edgewise/core';
import { checkBoolean, checkObject, checkWait, typeError } from '@edgewise/core/internal';

type Options = Record<string, unknown>;

/** The options that decide which certificates are trusted, and which one this side shows. */
const TRUST = ['ca', 'crl', 'cert', 'pfx', 'secureContext', 'allowPartialTrustChain', 'ciphers', 'sigalgs'];

/** These are asked for by name, because a getter of a class is not enumerable. Any other option must be. */
const NAMES = [
  ...TRUST,
  ...['key', 'passphrase', 'clientCertEngine', 'privateKeyEngine', 'privateKeyIdentifier'],
  ...['requestCert', 'rejectUnauthorized', 'checkServerIdentity', 'servername', 'SNICallback', 'blockList'],
  ...['minVersion', 'maxVersion', 'secureProtocol', 'secureOptions', 'honorCipherOrder'],
  ...['ecdhCurve', 'dhparam', 'minDHSize', 'pskCallback', 'pskIdentityHint', 'ALPNProtocols', 'ALPNCallback'],
  ...['session', 'sessionIdContext', 'sessionTimeout', 'ticketKeys', 'requestOCSP', 'enableTrace'],
];

/** To ignore one of these in a call's last argument, where `TcpStream.connect` takes options, would drop a check. */
const CHECKS = [
  'requestCert',
  'rejectUnauthorized',
  'checkServerIdentity',
  'servername',
  'ca',
  'crl',
  'minVersion',
];

/** These are about the connection or the call, and are asked for by name too. */
const OTHER_NAMES = [
  ...['host', 'port', 'path', 'socket', 'localAddress', 'localPort', 'lookup', 'family', 'hints', 'noDelay'],
  ...['keepAlive', 'keepAliveInitialDelay', 'keepAliveDelay', 'keepAliveInterval', 'keepAliveCount'],
  'handshakeTimeout',
];

/** These are Edgewise's own. A `signal` that reached `node:tls` would outlast the call. */
const OWN_NAMES = new Set(['signal', 'timeout', 'queueLimit']);

/** Splits the arguments of a call into its limits and a plain object of the options that are set. */
export function readOptions<T extends Wait>(options: T, wait: Wait): { until: Wait; tls: T } {
  const given = checkObject('options', options) as Options;
  checkWait(wait);
  const until = { signal: wait.signal ?? options.signal, timeout: wait.timeout ?? options.timeout };
  checkWait(until);

  const tls: Options = {};
  const read = (name: string) => {
    const value = given[name];
    // In `tls.connect` an undefined option would replace its default.
    if (value !== undefined) tls[name] = Array.isArray(value) ? value.map(readEntry) : value;
  };
  for (const name of NAMES) read(name);
  for (const name of OTHER_NAMES) read(name);
  for (const name in given) if (!Object.hasOwn(tls, name) && !OWN_NAMES.has(name)) read(name);

  for (const name of CHECKS) {
    const misplaced = (wait as Options)[name];
    if (misplaced !== undefined && misplaced !== given[name])
      throw typeError(
        name,
        'given in "options": the last argument takes only a signal and a timeout',
        'there',
      );
  }
  // Node takes anything but `true` for false, and would so let every client in for `requestCert: 1`.
  if (tls.requestCert) checkBoolean('requestCert', tls.requestCert);
  if (tls.blockList && !(tls.blockList instanceof BlockList))
    throw typeError('blockList', 'a net.BlockList', tls.blockList);
  return { until, tls: tls as T };
}

/** An entry of `key` or `pfx` may be an object that has its own passphrase. */
function readEntry(entry: unknown): unknown {
  if (typeof entry !== 'object' || entry === null || !('pem' in entry || 'buf' in entry)) return entry;
  const { pem, buf, passphrase } = entry as Options;
  return { pem, buf, passphrase };
}

function isData(value: unknown): value is string | ArrayBufferView {
  return typeof value === 'string' || ArrayBuffer.isView(value);
}

function bytesOf(data: string | ArrayBufferView): Buffer {
  return typeof data === 'string'
    ? Buffer.from(data)
    : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

/** How far into arrays and plain objects options are compared. That reaches the bytes of `{ key: [{ pem }] }`. */
const DEPTH = 3;

function isNested(value: unknown, depth: number): value is Options {
  return depth < DEPTH && (Array.isArray(value) || (value as object | undefined)?.constructor === Object);
}

/** A copy that the caller cannot change later, as it may do when it renews a certificate. */
export function snapshot<T>(value: T, depth = 0): T {
  if (ArrayBuffer.isView(value)) return Buffer.from(bytesOf(value)) as T;
  if (!isNested(value, depth)) return value;
  if (Array.isArray(value)) return value.map((each) => snapshot(each, depth + 1)) as T;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, snapshot(each, depth + 1)]),
  ) as T;
}

/** Whether options hold the same as a `snapshot`. Bytes are compared by value, and functions by identity. */
export function isSame(kept: unknown, given: unknown, depth = 0): boolean {
  if (ArrayBuffer.isView(kept) || ArrayBuffer.isView(given))
    return isData(kept) && isData(given) && bytesOf(kept).equals(bytesOf(given));
  if (!isNested(kept, depth) || !isNested(given, depth)) return Object.is(kept, given);
  const keys = Object.keys(kept);
  if (keys.length !== Object.keys(given).length) return false;
  return keys.every((key) => key in given && isSame(kept[key], given[key], depth + 1));
}

/** What a `SecureContext` holds cannot be read, so each gets an id that stands for it in a digest. */
const objectIds = new WeakMap<object, string>();

/**
 * A digest of what these options trust, and of `terms`. A resumed handshake verifies no certificate, so a session
 * may be resumed only under the digest that it was made under.
 */
export function trustDigest(options: object, ...terms: unknown[]): string {
  const hash = createHash('sha256');
  const add = (value: unknown): void => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) {
      const data = ArrayBuffer.isView(value) ? bytesOf(value) : String(value);
      hash.update(`${Buffer.byteLength(data)}:`).update(data);
    } else if (Array.isArray(value)) {
      hash.update(`${value.length}[`);
      value.forEach(add);
    } else if ('buf' in value) add(value.buf);
    else {
      if (!objectIds.has(value)) objectIds.set(value, randomUUID());
      add(objectIds.get(value));
    }
  };
  add([...TRUST.map((name) => (options as Options)[name]), ...terms]);
  // OpenSSL takes 32 bytes at most as the context of a session.
  return hash.digest('base64').slice(0, 32);
}
