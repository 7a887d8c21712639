import { lengthPrefixed, pipe, UnixStream } from '@edgewise/evented';
import { tcpPair } from '../evented/connection-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { interleave } from './interleaving.ts';

const test = suite('under random reads, writes, cancelling and closing');

async function narrowTcpPair(context) {
  const pair = await tcpPair(context);
  // So that large writes have to wait.
  for (const stream of pair) stream.sendBufferSize = 65_536;
  return pair;
}

const pipePair = ({ use }) => pipe().map(use).reverse();
const unixPair = ({ use }) => UnixStream.pair().map(use);
const framed = (open) => async (context) =>
  (await open(context)).map((stream) => stream.framed(lengthPrefixed()));

interleave(test, 'a pipe', { open: pipePair, bytes: true, ends: true });
interleave(test, 'TCP', { open: narrowTcpPair, bytes: true, ends: true, duplex: true });
interleave(test, 'a framed pipe', { open: framed(pipePair), ends: true });
interleave(test, 'a framed Unix stream', { open: framed(unixPair), ends: true, duplex: true });

test.run();
