// esbuild and webpack, with Edgewise inside the bundle and outside it.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { root } from '../../workspace.js';
import { newProject } from '../new-project.js';
import { recipeWith } from '../pages.js';
import { check } from '../tally.js';
import { fixture } from './fixture.js';
import { tool } from './tools.js';

/** @typedef {import('../project.js').Project} Project */

/**
 * @param {string} folder
 * @param {string} bundle
 */
async function esbuild(folder, bundle) {
  const { warnings } = await build({
    absWorkingDir: folder,
    entryPoints: ['main.js'],
    bundle: true,
    minify: true,
    platform: 'node',
    format: bundle.endsWith('.mjs') ? 'esm' : 'cjs',
    outfile: bundle,
  });
  assert.deepEqual(warnings, []);
}

/**
 * @param {string} folder
 * @param {string} bundle
 * @param {object} [config]
 */
async function webpack(folder, bundle, config = { target: 'node', entry: './main.js' }) {
  const module = bundle.endsWith('.mjs');
  const stats = await promisify(createRequire(import.meta.url)(tool('webpack')))({
    ...config,
    context: folder,
    mode: 'production',
    optimization: { minimize: false },
    experiments: { outputModule: module },
    output: { path: folder, filename: bundle, module, chunkFormat: module ? 'module' : 'commonjs' },
  });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
}

/** @type {[name: string, bundle: string, make: (folder: string, bundle: string) => Promise<void>][]} */
const BUNDLES = [
  ['esbuild, as CommonJS', 'out/esbuild.cjs', esbuild],
  ['esbuild, as ESM', 'out/esbuild.mjs', esbuild],
  ['webpack, as CommonJS', 'out/webpack.cjs', webpack],
  ['webpack, as ESM', 'out/webpack.mjs', webpack],
];

/** @type {(project: Project, bundle: string, env?: NodeJS.ProcessEnv) => Promise<void>} */
const assertRuns = async (project, bundle, env) =>
  assert.equal(await project.run([process.execPath, bundle], { env, timeout: 60_000 }), '42');

/** @param {Project} project */
async function checkRecipes(project) {
  /** @param {string} bundle */
  async function assertExternal(bundle) {
    assert.doesNotMatch(readFileSync(join(project.folder, bundle), 'utf8'), /ERR_ADDON_MISSING/);
    await assertRuns(project, bundle);
  }
  await check("esbuild: the manual's command leaves Edgewise out", async () => {
    const PATH = join(root, 'node_modules/.bin') + delimiter + process.env.PATH;
    await project.run(['sh', '-c', recipeWith('esbuild ')], { env: { PATH } });
    await assertExternal('out/main.js');
  });
  await check("webpack: the manual's settings leave Edgewise out", async () => {
    project.write('webpack.config.mjs', recipeWith('webpack.config.mjs'));
    const config = await import(pathToFileURL(join(project.folder, 'webpack.config.mjs')).href);
    await webpack(project.folder, 'out/external.cjs', config.default);
    await assertExternal('out/external.cjs');
  });
}

/** @param {Project} project */
export async function checkBundlers(project) {
  project.write('main.js', fixture('bundled.mjs'));
  project.write('required.cjs', "module.exports = { Pull: require('@edgewise/zmq').Pull };");
  project.write('worker.mjs', fixture('worker.mjs'));
  await checkRecipes(project);

  // webpack writes the paths of the sources into a bundle, so the place where it was made has to go.
  const builder = await project.copy('builder');
  const alone = newProject('bundles alone');
  for (const [name, bundle, make] of BUNDLES) {
    await check(`${name}: it bundles without warnings`, async () => {
      await make(builder.folder, bundle);
      for (const { folder } of [project, alone]) cpSync(join(builder.folder, bundle), join(folder, bundle));
    });
  }
  rmSync(builder.folder, { recursive: true });

  for (const [name, bundle] of BUNDLES) {
    await check(`${name}: the bundle runs beside the packages`, () => assertRuns(project, bundle));
    await check(`${name}: the bundle alone says to mark them external`, () =>
      assert.rejects(assertRuns(alone, bundle), /^Error: .* not installed beside it.* as external/m),
    );
  }
  const [[, bundle]] = BUNDLES;
  await check('a bundle runs on the zeromq driver', () =>
    assertRuns(project, bundle, { EDGEWISE_ZMQ_DRIVER: 'zeromq' }),
  );
  await check('a bundle refuses the addons of another version', async () => {
    alone.write('node_modules/@edgewise/core/package.json', '{ "version": "99.0.0" }');
    await assert.rejects(assertRuns(alone, bundle), /^Error: .* has 99\.0\.0/m);
  });
}
