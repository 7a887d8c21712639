import { ByteStream, UnixStream } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { certificates, tcpPair } from './connection-fixtures.ts';

/** A client and a server over these two streams. */
export async function secure(
  { use },
  [near, far],
  clientOptions = {},
  serverOptions = certificates().server,
) {
  const { ca } = certificates();
  const sides = [TlsStream.upgrade(near, { ca, ...clientOptions }), TlsStream.accept(far, serverOptions)];
  return (await Promise.all(sides)).map(use);
}

export const tlsPair = async (context, ...options) => secure(context, await tcpPair(context), ...options);

/** Each gives two connected streams. Node gets the descriptor of the first two kinds, and not of the others. */
export const carriers = {
  TCP: tcpPair,
  ...(process.platform !== 'win32' && { 'a Unix socket': async ({ use }) => UnixStream.pair().map(use) }),
  TLS: tlsPair,
  'a Node stream': async (context) =>
    (await tcpPair(context)).map((stream) => context.use(ByteStream.fromNode(stream.toNode()))),
};
