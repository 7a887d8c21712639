// The headline rows once more, on a later release of Node than the oldest that is supported.
import { fetchNode, VERSIONS } from '../../scripts/check/node-releases.js';
import { Unavailable } from '../program.ts';
import type { Contender, Row } from './row.ts';

const LINE = 24;
const HEADLINES = [
  'zmq-receive-64',
  'zmq-send-64',
  'zmq-both-8k',
  'whole-bridge',
  'echo-100',
  'proxy-tunnel',
];

export const LATER_NODE = VERSIONS[LINE];

function onLaterNode(contender: Contender): Contender {
  return {
    ...contender,
    async measure(start) {
      const node = await fetchNode(LATER_NODE).catch((error) => {
        throw new Unavailable(`Node ${LATER_NODE} could not be fetched: ${error.message}`);
      });
      return contender.measure((command, ...rest) => start({ ...command, node }, ...rest));
    },
  };
}

export function laterNodeRows(rows: readonly Row[]): Row[] {
  return rows
    .filter(({ id }) => HEADLINES.includes(id))
    .map((row) => ({
      ...row,
      id: `node${LINE}-${row.id}`,
      section: 'later-node',
      contenders: row.contenders.map(onLaterNode),
    }));
}
