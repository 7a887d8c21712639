// The manual's recipes for package managers: pnpm's command, and overriding zeromq with each.
import assert from 'node:assert/strict';
import { execPnpm } from '../../workspace.js';
import { output } from '../command.js';
import { newProject } from '../new-project.js';
import { recipeWith } from '../pages.js';
import { check } from '../tally.js';
import { fixture } from './fixture.js';
import { pnpm12, tool } from './tools.js';

/** @typedef {import('../project.js').Project} Project */

const yarn1 = [process.execPath, tool('yarn-1/bin/yarn.js')];
const yarn4 = [process.execPath, tool('yarn-4/bin/yarn.js')];

/**
 * @typedef {object} Manager
 * @property {string[]} install
 * @property {string} [field] The field of package.json that holds the override, unless pnpm-workspace.yaml does.
 * @property {NodeJS.ProcessEnv} [env]
 * @property {boolean} [plugAndPlay] Whether Yarn resolves the modules, which it does to several copies.
 */

/**
 * Yarn is told npm's registry, since it has one of its own.
 * @param {string} registry
 * @returns {Record<string, Manager>}
 */
function managers(registry) {
  const field = '"resolutions"';
  const berry = { YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' };
  return {
    npm: { install: ['npm', 'install'], field: '"overrides"' },
    'pnpm 10': { install: ['npm', ...execPnpm, 'install'] },
    'pnpm 12': { install: [...pnpm12, 'install'] },
    // Its cache would serve an earlier tarball of the same version.
    'Yarn 1': { install: [...yarn1, '--cache-folder=.cache'], field, env: { YARN_REGISTRY: registry } },
    'Yarn 4': { install: yarn4, field, env: { ...berry, YARN_NODE_LINKER: 'node-modules' } },
    'Yarn 4 and PnP': { install: yarn4, field, env: berry, plugAndPlay: true },
  };
}

const MAIN = `import { report } from 'dependent';
import { Pull } from 'zeromq';
const { Pull: theirs, ...rest } = await report();
console.log(JSON.stringify({ ...rest, oneCopy: rest.oneCopy && theirs === Pull }));`;

/** @param {Project} project */
async function addDependent(project) {
  const manifest = {
    name: 'dependent',
    version: '1.0.0',
    main: 'index.mjs',
    dependencies: { zeromq: '^6.0.0' },
  };
  project.write('package/package.json', JSON.stringify(manifest));
  project.write('package/index.mjs', fixture('dependent.mjs'));
  await project.run(['tar', '--remove-files', '-czf', 'vendor/dependent.tgz', 'package']);
  return { dependent: 'file:vendor/dependent.tgz' };
}

/**
 * @param {string} name
 * @param {Manager} manager
 */
async function checkOverride(name, { install, field, env, plugAndPlay }) {
  const project = newProject(`override with ${name}`);
  const node = plugAndPlay ? [...yarn4, 'node'] : [process.execPath];
  project.write('main.mjs', MAIN);
  const installed = await check(`${name}: the override of zeromq installs`, async () => {
    const dependencies = {
      ...JSON.parse(recipeWith('"dependencies"')).dependencies,
      ...(await addDependent(project)),
    };
    const override = field ? JSON.parse(recipeWith(field)) : {};
    project.write('package.json', JSON.stringify({ private: true, dependencies, ...override }));
    if (!field) project.write('pnpm-workspace.yaml', recipeWith('overrides:'));
    await project.run(install, { env });
  });
  if (!installed) return;
  for (const driver of ['addon', 'zeromq']) {
    await check(`${name}: a dependency runs on the ${driver} driver, with zeromq's libzmq`, async () => {
      const printed = await project.run([...node, 'main.mjs'], {
        env: { ...env, EDGEWISE_ZMQ_DRIVER: driver },
      });
      const { oneCopy, ...loaded } = JSON.parse(printed);
      assert.deepEqual(loaded, { name: '@edgewise/zmq', libraries: ['addon.node'] });
      assert.ok(oneCopy || plugAndPlay, 'It was loaded more than once');
    });
  }
}

async function checkPnpmCommand() {
  const project = newProject('pnpm 12');
  await check("pnpm 12: the manual's command succeeds, and so does the next install", async () => {
    await project.run(['sh', '-c', recipeWith('pnpm add').replace('pnpm', pnpm12.join(' '))]);
    await project.run([...pnpm12, 'remove', 'rxjs']);
    await project.run([process.execPath, '-e', "require('@edgewise/zmq')"]);
  });
}

export async function checkPackageManagers() {
  await checkPnpmCommand();
  const registry = await output('npm', ['config', 'get', 'registry']);
  for (const [name, manager] of Object.entries(managers(registry))) await checkOverride(name, manager);
}
