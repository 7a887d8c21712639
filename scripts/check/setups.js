// Uses the tarballs in dist/ where teams do: under test runners, compilers, bundlers and package managers.
// `npm run check:setups -- bundlers` picks groups by name.
import { checkNoLookups, companions, newProject, tarballs } from './new-project.js';
import { checkBundlers } from './setups/bundlers.js';
import { checkNode } from './setups/node.js';
import { checkPackageManagers } from './setups/package-managers.js';
import { checkTestRunners } from './setups/test-runners.js';
import { installTools } from './setups/tools.js';
import { checkTypeScript } from './setups/typescript.js';
import { check, finish } from './tally.js';

const GROUPS = {
  'test-runners': checkTestRunners,
  'package-managers': checkPackageManagers,
  typescript: checkTypeScript,
  bundlers: checkBundlers,
  node: checkNode,
};

const picked = process.argv.slice(2);
const queue = Object.entries(GROUPS).filter(([name]) => picked.length === 0 || picked.includes(name));
if (queue.length < picked.length) throw new Error(`The groups are ${Object.keys(GROUPS).join(', ')}`);

const installed = newProject('installed');
const ready = await Promise.all([
  check('the tools install', installTools),
  check('the tarballs install', () => installed.run(['npm', 'install', ...tarballs, ...companions])),
]);

async function work() {
  for (let next = queue.shift(); next; next = queue.shift()) await next[1](await installed.copy(next[0]));
}
if (ready.every(Boolean)) await Promise.all([work(), work()]);
await checkNoLookups();
finish();
