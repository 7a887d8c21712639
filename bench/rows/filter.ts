// A filter between two pipes. A C program writes its input, and a third program checks and counts its output.
import { pipe } from '@edgewise/core';
import type { Start } from '../program.ts';
import { type Contender, type Row, rate } from './row.ts';

function contender(name: string, role: string, target?: number): Contender {
  async function measure(start: Start) {
    const ends = [...pipe(), ...pipe()];
    const [input, feed, drain, output] = ends.map(({ fd }) => fd);
    try {
      const meter = start({ program: 'edgewise', role: 'read-lines' }, 0, { stdin: drain });
      const subject = start({ program: 'filter', role }, 0, { stdin: input, stdout: output });
      await meter.report('port');
      start({ program: 'c/net', role: 'write-lines', seconds: 1.5 }, 0, { stdout: feed });
      return await rate(meter, subject);
    } finally {
      for (const end of ends) end.close();
    }
  }
  return { name, target, measure };
}

export const filterRows: Row[] = [
  {
    id: 'filter',
    title: 'Line filter between two pipes, each send awaited',
    unit: '/s',
    section: 'net',
    contenders: [contender('Edgewise', 'edgewise'), contender('node:readline', 'readline', 1.1)],
  },
  {
    id: 'filter-batches',
    title: 'Line filter between two pipes, by batches',
    unit: '/s',
    section: 'net',
    contenders: [
      contender('Edgewise', 'edgewise-batches'),
      contender('split() and join()', 'node-chunks', 1),
    ],
  },
];
