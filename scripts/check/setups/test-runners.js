// Jest, vitest and sinon's fake timers.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { entryPoints } from '../../api/entry-points.js';
import { fetchNode, VERSIONS } from '../node-releases.js';
import { shownTests } from '../pages.js';
import { check } from '../tally.js';
import { fixture } from './fixture.js';
import { tool } from './tools.js';

/** @typedef {import('../project.js').Project} Project */

/**
 * Writes the same tests twice for each runner, so that the second file meets what the first left in the process.
 * @param {Project} project
 */
async function writeTests(project) {
  /** @type {Record<string, string[]>} */
  const exported = {};
  for (const { specifier } of entryPoints) exported[specifier] = Object.keys(await import(specifier));
  project.write('exported.json', JSON.stringify(exported));
  project.write('worker.mjs', fixture('worker.mjs'));

  const source = fixture('runner-tests.mjs');
  const commonJs = transformSync(source, { format: 'cjs', supported: { 'dynamic-import': false } }).code;
  const forVitest = source.replace("jest, test } from '@jest/globals'", "vi as jest, test } from 'vitest'");
  for (const copy of ['first', 'second']) {
    project.write(`commonjs/${copy}.test.js`, commonJs);
    project.write(`esm/${copy}.test.mjs`, source);
    project.write(`vitest/${copy}.test.mjs`, forVitest);
  }
  for (const { name, block } of shownTests) {
    project.write(`${block.code.includes("'vitest'") ? 'vitest' : 'commonjs'}/${name}`, block.code);
  }
  mkdirSync(join(project.folder, 'vitest/node_modules'));
  symlinkSync(tool('vitest'), join(project.folder, 'vitest/node_modules/vitest'));
}

/**
 * Runs all files of a folder in one process, which must then end by itself.
 * @param {Project} project
 * @param {{ version: 29 | 30, form: 'commonjs' | 'esm', node?: string, env?: NodeJS.ProcessEnv }} setup
 */
async function runJest(project, { version, form, node = process.execPath, env }) {
  // Jest 29 does not look for .mjs files unless it is told to.
  const esm =
    form === 'esm' ? { node: ['--experimental-vm-modules'], jest: ['--testMatch=**/*.mjs'] } : undefined;
  const options = [
    '--runInBand',
    '--json',
    '--testTimeout=60000',
    '--cacheDirectory=.cache',
    `--roots=${form}`,
  ];
  const jest = [...(esm?.node ?? []), tool(`jest-${version}/bin/jest.js`), ...options, ...(esm?.jest ?? [])];
  const { numPassedTestSuites } = JSON.parse(await project.run([node, ...jest], { env, timeout: 240_000 }));
  assert.ok(numPassedTestSuites >= 2, `Only ${numPassedTestSuites} files ran`);
}

/** @param {Project} project */
export async function checkTestRunners(project) {
  await writeTests(project);
  await check('Jest 29, as CommonJS', () => runJest(project, { version: 29, form: 'commonjs' }));
  await check('Jest 30, as CommonJS', () => runJest(project, { version: 30, form: 'commonjs' }));
  await check('Jest 30, as CommonJS on the zeromq driver', () =>
    runJest(project, { version: 30, form: 'commonjs', env: { EDGEWISE_ZMQ_DRIVER: 'zeromq' } }),
  );
  await check('Jest 29, as ESM', () => runJest(project, { version: 29, form: 'esm' }));
  await check('Jest 29, as ESM on Node 22', async () =>
    runJest(project, { version: 29, form: 'esm', node: await fetchNode(VERSIONS[22]) }),
  );
  await check('Jest 30, as ESM on Node 26', async () =>
    runJest(project, { version: 30, form: 'esm', node: await fetchNode(VERSIONS[26]) }),
  );
  await check('vitest', () =>
    project.run([process.execPath, tool('vitest/vitest.mjs'), 'run', '--dir=vitest', '--testTimeout=60000']),
  );

  project.write('sinon.cjs', fixture('sinon.cjs'));
  for (const moment of ['before', 'after']) {
    await check(`sinon's fake timers, installed ${moment} Edgewise loads`, async () => {
      const command = [process.execPath, 'sinon.cjs', tool('@sinonjs/fake-timers'), moment];
      assert.equal(await project.run(command, { timeout: 60_000 }), 'done');
    });
  }
}
