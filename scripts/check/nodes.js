// Runs the suite on each later release line of Node, with the addons that this one compiled.
// `npm run check:nodes -- 24 zmq/` picks a line, and files by a part of their path.
import { delimiter, dirname } from 'node:path';
import { root } from '../workspace.js';
import { output } from './command.js';
import { fetchNode, VERSIONS } from './node-releases.js';
import { runSuite } from './suite.js';
import { check, finish } from './tally.js';

const args = process.argv.slice(2);
const lines = args.filter((arg) => Object.hasOwn(VERSIONS, arg));
const filters = args.filter((arg) => !lines.includes(arg));

for (const line of lines.length > 0 ? lines : Object.keys(VERSIONS)) {
  const version = VERSIONS[line];
  await check(`the suite on Node ${version}`, async () => {
    const node = await fetchNode(version);
    const found = await output(node, ['--version']);
    if (found !== `v${version}`) throw new Error(`${node} is ${found}`);
    await runSuite({
      node: [node],
      root,
      filters: filters.length > 0 ? filters : ['--repeat=node'],
      env: { PATH: dirname(node) + delimiter + process.env.PATH },
    });
  });
}
finish();
