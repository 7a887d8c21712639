import { ByteStream, delimited, jsonLines, lengthPrefixed, lines, pipe, text } from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { suite } from '../harness/suite.ts';
import { makeFifos, socketPair, streamOf, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('stream contract');

const scribble = (value) => value.fill(255);

function bytesTo(receiver, writer) {
  return {
    receiver,
    put: (ids) => writer.write(Buffer.from(ids)),
    idsOf: (chunk) => [...chunk],
    end: () => writer.end(),
  };
}

function bytesFrom(sender, reader, stream = sender) {
  return {
    sender,
    valueFor: (id) => Buffer.of(id),
    // Looking at each byte of the filler would be slow.
    take: async () => Buffer.from((await reader.receive()).toString('latin1').replace(/\0+/g, ''), 'latin1'),
    invalid: 7,
    clog: () => [Buffer.alloc(TOO_MUCH)],
    limitQueue() {
      stream.queueLimit = 1024;
    },
    scribble,
  };
}

function fifo(context) {
  const [path] = makeFifos(context, 1);
  return [ByteStream.open(path, 'r'), ByteStream.open(path, 'w')].map(context.use);
}

receiverContract(test, 'a FIFO', (context) => bytesTo(...fifo(context)));
senderContract(test, 'a FIFO', (context) => bytesFrom(...fifo(context).reverse()));

receiverContract(test, 'the reader of split()', (context) => {
  const [near, far] = socketPair(context);
  return bytesTo(near.split()[0], far);
});

senderContract(test, 'the writer of split()', (context) => {
  const [near, far] = socketPair(context);
  return bytesFrom(near.split()[1], far, near);
});

receiverContract(test, 'take()', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  return bytesTo(reader.take(1000), writer);
});

receiverContract(test, 'take() of take()', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const outer = reader.take(1000);
  return { ...bytesTo(outer.take(500), writer), close: () => outer.close() };
});

receiverContract(test, 'the first part of chain()', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  return bytesTo(reader.chain(use(streamOf())), writer);
});

receiverContract(test, 'the second part of chain()', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  return bytesTo(use(streamOf()).chain(reader), writer);
});

const FILLER = 'z'.repeat(TOO_MUCH);
const binary = {
  valueFor: (id) => Buffer.of(id),
  idsOf: (frame) => [frame.length > 1 ? 0 : frame[0]],
  scribble,
};
const codecs = {
  lines: { codec: lines(), valueFor: String, idsOf: (line) => [Number(line) || 0], invalid: 'a\nb' },
  jsonLines: {
    codec: jsonLines(),
    valueFor: (id) => ({ id }),
    idsOf: ({ id = 0 }) => [id],
    invalid: undefined,
  },
  lengthPrefixed: { codec: lengthPrefixed(), ...binary, invalid: 7 },
  delimited: { codec: delimited(Buffer.of(254)), ...binary, invalid: Buffer.of(254) },
  text: {
    codec: text(),
    valueFor: (id) => String.fromCharCode(0x100 + id),
    idsOf: (piece) => [...piece.replace(/z+/g, '')].map((character) => character.charCodeAt(0) - 0x100),
    invalid: '\ud800',
  },
};

for (const [name, { codec, valueFor, idsOf, ...rest }] of Object.entries(codecs)) {
  const framedPair = (context) => socketPair(context).map((stream) => stream.framed(codec));

  receiverContract(test, `${name}()`, (context) => {
    const [receiver, peer] = framedPair(context);
    return { receiver, idsOf, put: (ids) => peer.sendAll(ids.map(valueFor)), end: () => peer.end() };
  });

  senderContract(test, `${name}()`, (context) => {
    const [sender, peer] = framedPair(context);
    return {
      ...rest,
      sender,
      valueFor,
      take: async () => idsOf(await peer.receive()),
      clog: () => [FILLER],
      limitQueue() {
        sender.stream.queueLimit = 1024;
      },
    };
  });
}

test.run();
