import { isIP } from 'node:net';
import {
  type ConnectionOptions,
  connect,
  createSecureContext,
  type TLSSocket,
  type TlsOptions,
} from 'node:tls';
import type { Wait } from '@edgewise/core';
import { checkFunction, checkString, enterWait, systemError, typeError } from '@edgewise/core/internal';
import { bounded } from '../net/socket/bounded.js';
import { ByteStream } from '../stream/byte-stream.js';
import { Acceptors } from './acceptors.js';
import { CiphertextStream } from './ciphertext-stream.js';
import { TlsSource } from './tls-source.js';

/** Starts one side of a handshake. */
export type Role = (
  ciphertext: CiphertextStream,
  done: (socket: TLSSocket) => void,
  failed: (error: Error) => void,
) => void;

/** Throws for bad options, before there is a connection to lose by them. */
export function serverRole(options: TlsOptions): Role {
  // A `tls.Server` would ignore it, and then refuse every client for want of a certificate.
  if (options.secureContext !== undefined)
    throw typeError(
      'secureContext',
      'left out on the server: pass key and cert, which are loaded once',
      'set',
    );
  const acceptors = Acceptors.for(options);
  return (ciphertext, done, failed) => acceptors.accept(ciphertext, done, failed);
}

/** Like `serverRole`. */
export function clientRole(options: ConnectionOptions): Role {
  const { host, checkServerIdentity, secureContext = createSecureContext(options) } = options;
  if (host !== undefined) checkString('host', host);
  if (checkServerIdentity !== undefined) checkFunction('checkServerIdentity', checkServerIdentity);
  // Most servers choose their certificate by this name, which may not be an address.
  const servername = checkString('servername', options.servername ?? (host && !isIP(host) ? host : ''));
  // In `tls.connect` an undefined option replaces its default.
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return (ciphertext, done, failed) => {
    const socket = connect({ ...given, servername, secureContext, socket: ciphertext }, () => done(socket));
    socket.on('error', failed);
  };
}

/** Takes the stream over, and closes it if the handshake fails or is cancelled. */
export async function handshake(stream: ByteStream, role: Role, wait: Wait): Promise<TlsSource> {
  if (!(stream instanceof ByteStream)) throw typeError('stream', 'a ByteStream', stream);
  enterWait(wait);
  if (!stream.closed && !stream.lane.idle)
    throw systemError(
      'EBUSY',
      'handshake',
      undefined,
      'a pending read would take the bytes of the handshake',
    );
  const ciphertext = new CiphertextStream(stream);
  const shakeHands = () =>
    new Promise<TlsSource>((resolve, reject) => {
      ciphertext.on('error', reject);
      // The source listens at once, since an alert can come in the same chunk as the end of the handshake.
      role(ciphertext, (socket) => resolve(new TlsSource(socket, ciphertext)), reject);
    });
  try {
    return await bounded('handshake', {}, wait, shakeHands);
  } catch (error) {
    ciphertext.destroy();
    throw error;
  }
}
