import { lengthPrefixed, pipe, TcpListener, TcpStream, UnixStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { interleave } from './interleaving.ts';

const test = suite('under random reads, writes, cancelling and closing');

async function tcpPair({ use }) {
  const listener = use(await TcpListener.bind({}, { noDelay: true }));
  const client = use(await TcpStream.connect(listener.localAddress, { noDelay: true }));
  const pair = [client, use(await listener.accept())];
  // So that large writes have to wait.
  for (const stream of pair) stream.sendBufferSize = 65_536;
  return pair;
}

const pipePair = ({ use }) => pipe().map(use).reverse();
const unixPair = ({ use }) => UnixStream.pair().map(use);
const framed = (open) => async (context) =>
  (await open(context)).map((stream) => stream.framed(lengthPrefixed()));

interleave(test, 'a pipe', { open: pipePair, bytes: true, ends: true });
interleave(test, 'TCP', { open: tcpPair, bytes: true, ends: true, duplex: true });
interleave(test, 'a framed pipe', { open: framed(pipePair), ends: true });
interleave(test, 'a framed Unix stream', { open: framed(unixPair), ends: true, duplex: true });

test.run();
