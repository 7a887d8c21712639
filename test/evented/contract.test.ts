import { END, pipe as rawPipe, WOULD_BLOCK } from '@edgewise/core';
import { PollEvented, pipe } from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { suite } from '../harness/suite.ts';

const test = suite('contract');

const PIPE_SIZE = 65_536;

receiverContract(test, 'a pipe', ({ use }) => {
  const [receiver, writer] = pipe().map(use);
  return {
    receiver,
    put: (ids) => writer.write(Buffer.from(ids)),
    idsOf: (chunk) => [...chunk],
    end: () => writer.end(),
  };
});

senderContract(test, 'a pipe', ({ use }) => {
  const [reader, sender] = pipe().map(use);
  return {
    sender,
    valueFor: (id) => Buffer.of(id),
    take: () => reader.receive(),
    invalid: 7,
    clog: () => [Buffer.alloc(32 * PIPE_SIZE)],
    limitQueue() {
      sender.queueLimit = 1024;
    },
    scribble: (value) => value.fill(255),
  };
});

function readByte(source) {
  const byte = Buffer.alloc(1);
  const count = source.read(byte);
  if (count === WOULD_BLOCK) return count;
  return count === 0 ? END : byte[0];
}

receiverContract(test, "a user's own source", ({ use }) => {
  const [reader, writer] = rawPipe().map(use);
  const io = new PollEvented(reader);
  return {
    receiver: io.receiver(readByte),
    put: (ids) => writer.write(Buffer.from(ids)),
    idsOf: (byte) => [byte],
    end: () => writer.close(),
    close: () => io.deregister(),
  };
});

// A pipe takes a write of this size whole or not at all.
const RECORD = 4096;

function writeRecords(source, records, start) {
  const count = source.write(records[start]);
  return count === WOULD_BLOCK ? count : 1;
}

for (const batch of [undefined, writeRecords]) {
  senderContract(test, `a user's own source${batch ? ' with batches' : ''}`, ({ use }) => {
    const [reader, writer] = rawPipe().map(use);
    const io = new PollEvented(writer);
    const bytes = new PollEvented(reader).receiver((source) => {
      const chunk = Buffer.alloc(PIPE_SIZE);
      const count = source.read(chunk);
      return count === WOULD_BLOCK ? count : chunk.subarray(0, count);
    });
    return {
      sender: io.sender((source, record) => source.write(record), { queueLimit: 1000, batch }),
      valueFor: (id) => Buffer.of(id),
      take: () => bytes.receive(),
      invalid: 7,
      clog: () => Array(300).fill(Buffer.alloc(RECORD)),
      scribble: (value) => value.fill(255),
      close: () => io.deregister(),
    };
  });
}

test.run();
