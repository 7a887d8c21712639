import type { Contender, Row } from './row.ts';

/** One import is too short to measure well, so a run takes the median of several new processes. */
const PROCESSES = 7;

function importing(name: string, contender: 'edgewise' | 'zeromq', target?: number): Contender {
  return {
    name,
    target,
    async measure(start) {
      const times = [];
      for (let i = 0; i < PROCESSES; i++) {
        times.push(...(await start({ program: 'import', role: 'import', contender }).report('import')));
      }
      return { value: times.sort((a, b) => a - b)[PROCESSES >> 1] };
    },
  };
}

export const startUpRows: Row[] = [
  {
    id: 'import',
    title: 'Time to import the package',
    unit: 'ms',
    section: 'zmq',
    contenders: [importing('Edgewise', 'edgewise'), importing('zeromq', 'zeromq', 1 / 2.5)],
  },
];
