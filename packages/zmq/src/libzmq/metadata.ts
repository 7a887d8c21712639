// The properties of the connection that a message came by.
//
// libzmq puts into one map what it knows itself, what the ZAP handler answered and what the peer claimed, in
// that order of precedence. So where no handler was asked, a peer can supply its own User-Id. To tell the two
// apart, each answer of a handler gets one more property, whose name no peer can know.
import { checkArray, checkString, rangeError } from '@edgewise/core/internal';
import { type PlainFrame, toFrames } from './message.js';

const USER_ID = 'User-Id';

const known = new WeakMap<object, Record<string, string>>();

/**
 * The properties that the socket's `metadata` option names, for a message as it was received. One that the
 * connection lacks is left out, and so is a `User-Id` that no authenticator gave. libzmq attaches none to a
 * message that it makes up itself, for a Router's `notify` or for `disconnectMessage`.
 *
 * @example
 * const server = new Router({ metadata: ['User-Id', 'Peer-Address'] });
 * for await (const message of server) console.log(metadataOf(message)['Peer-Address']);
 */
export function metadataOf(message: readonly unknown[]): Record<string, string> {
  return { ...known.get(checkArray('message', message)) };
}

/** Makes `metadataOf` answer for a message that was made from a received one. */
export function withMetadataOf<T extends object>(original: object, made: T): T {
  const properties = known.get(original);
  if (properties !== undefined) known.set(made, properties);
  return made;
}

export function checkPropertyNames(value: readonly string[]): readonly string[] {
  const names = Array.from(checkArray('metadata', value), (name, i) => checkString(`metadata[${i}]`, name));
  const bad = names.find((name) => name === '' || name.includes('\0'));
  if (bad !== undefined) throw rangeError('metadata', 'names that are not empty and have no zero byte', bad);
  return Object.freeze(names);
}

/** Reads the values that the addon appends to each message. */
export class PropertyReader {
  /** The names to ask libzmq for. */
  readonly asked: readonly string[];
  readonly names: readonly string[];

  /** @param secret Gives the name of the property that marks a handler's answer. */
  constructor(names: readonly string[], secret: () => string) {
    this.names = names;
    this.asked = names.includes(USER_ID) ? [...names, secret()] : names;
  }

  /** `frame` has, for each name asked, "=" and the value if there is one, and then a zero byte. */
  note(message: object, frame: Buffer): void {
    const values = frame.toString().split('\0');
    const vouched = values[this.names.length] !== '';
    const entries = this.names.flatMap((name, i) =>
      values[i] === '' || (name === USER_ID && !vouched) ? [] : [[name, values[i].slice(1)]],
    );
    known.set(message, Object.fromEntries(entries));
  }
}

/**
 * Adds the secret property to a ZAP reply. The reply's last frame lists properties, each as a one-byte length, a name,
 * a four-byte length and a value. The value of this one is empty.
 */
export function vouchFor(reply: unknown, secret: string): PlainFrame[] {
  const frames = toFrames(reply);
  const property = [Buffer.of(secret.length), Buffer.from(secret), Buffer.alloc(4)];
  return frames.map((frame, i) =>
    i < frames.length - 1 ? frame : Buffer.concat([Buffer.from(frame), ...property]),
  );
}
