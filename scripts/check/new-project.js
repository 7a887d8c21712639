// Makes users' projects, in a folder that is removed at exit, with a stand-in for the registry of `@edgewise/*`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { manifestOf, root } from '../workspace.js';
import { Project } from './project.js';
import { check } from './tally.js';

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'edgewise-projects-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const tarballs = readdirSync(join(root, 'dist')).map((name) => join(root, 'dist', name));

const { devDependencies, peerDependencies } = manifestOf(root);
/** What users install beside the tarballs. */
export const companions = [`rxjs@${peerDependencies.rxjs}`, `@types/node@${devDependencies['@types/node']}`];

/** @type {(string | undefined)[]} */
const lookups = [];
const registry = createServer((request, response) => {
  lookups.push(request.url);
  response.writeHead(404).end();
});
await once(registry.listen(0, '127.0.0.1'), 'listening');
const { port } = /** @type {import('node:net').AddressInfo} */ (registry.address());

/**
 * An empty project, with the tarballs in its `vendor/`.
 * @param {string} name
 */
export function newProject(name) {
  const project = new Project(join(scratch, name), `http://127.0.0.1:${port}/`);
  cpSync(join(root, 'dist'), join(project.folder, 'vendor'), { recursive: true });
  return project;
}

/** The last check of a script that makes projects. */
export async function checkNoLookups() {
  await check('nothing looked for @edgewise/* in a registry', () => assert.deepEqual(lookups, []));
  registry.close();
}
