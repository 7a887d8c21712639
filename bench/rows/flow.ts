// The rows for channels, the RxJS functions and select.
import { pipe } from '@edgewise/core';
import type { Program, Start } from '../program.ts';
import { type Row, rate, type Sample } from './row.ts';

type Scenario = (start: Start, role: string) => Promise<Sample>;

/** `peer` is the name of the other contender, and the role that it plays. */
function row(id: string, title: string, scenario: Scenario, peer: [string, string], target?: number): Row {
  const contenders = [
    { name: 'Edgewise', measure: (start: Start) => scenario(start, id) },
    { name: peer[0], target, measure: (start: Start) => scenario(start, peer[1]) },
  ];
  return { id, title, unit: '/s', section: 'net', contenders };
}

const alone =
  (program: 'threads' | 'operators'): Scenario =>
  (start, role) => {
    const subject = start({ program, role });
    return rate(subject, subject);
  };

/** Starts a program that reads a new pipe, and then, once that one is ready, the program that writes to the pipe. */
async function piped(start: Start, role: string, startWriter: (stdout: number) => void): Promise<Program> {
  const [reader, writer] = pipe();
  using _reader = reader;
  using _writer = writer;
  const program = start({ program: 'operators', role }, 0, { stdin: reader.fd });
  await program.report('port');
  startWriter(writer.fd);
  return program;
}

const readLines: Scenario = async (start, role) => {
  const subject = await piped(start, role, (stdout) =>
    start({ program: 'c/net', role: 'write-lines' }, 0, { stdout }),
  );
  return rate(subject, subject);
};

const filterLog: Scenario = async (start, role) => {
  const [reader, writer] = pipe();
  using _reader = reader;
  using _writer = writer;
  const subjects: Program[] = [];
  const meter = await piped(start, 'read-errors', (stdout) => {
    subjects.push(start({ program: 'operators', role }, 0, { stdin: reader.fd, stdout }));
  });
  start({ program: 'operators', role: 'write-log' }, 0, { stdout: writer.fd });
  return rate(meter, ...subjects);
};

export const flowRows: Row[] = [
  row('channel', 'Small objects from a worker', alone('threads'), ['postMessage', 'post-message'], 1),
  row('observe', 'Lines through observe()', readLines, ['node:readline events', 'observe-node'], 1),
  row('observe-map', 'A job for each line, by observeMap()', readLines, [
    'node:readline',
    'observe-map-node',
  ]),
  row('relay', 'A filter of JSON lines, by relay()', filterLog, ['a write for each chunk', 'relay-node']),
  row('iterate', 'Events through iterate()', alone('operators'), ['events.on()', 'iterate-node']),
  row(
    'select-lines',
    'Lines, a timer and a signal, by select()',
    readLines,
    ['node:readline', 'select-node'],
    1,
  ),
];
