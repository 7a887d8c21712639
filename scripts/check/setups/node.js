// Node's own loaders, and its permission model.
import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { entryFilesOf } from '../../api/entry-points.js';
import { manifestOf, packages } from '../../workspace.js';
import { recipeWith } from '../pages.js';
import { check } from '../tally.js';
import { fixture } from './fixture.js';

const specifiers = packages.flatMap((folder) =>
  entryFilesOf(folder).map(([path]) => manifestOf(folder).name + path.slice(1)),
);

const ONE_COPY = `for (const specifier of ${JSON.stringify(specifiers)}) {
  const required = require(specifier);
  import(specifier).then((imported) => {
    assert.notEqual(Object.keys(imported).length, 0);
    for (const name in imported) assert.equal(required[name], imported[name], specifier + ': ' + name);
  });
}`;

/** @param {import('../project.js').Project} project */
export async function checkNode(project) {
  await check('import and require give one copy of every entry point', () =>
    project.run([process.execPath, '-e', ONE_COPY]),
  );

  project.write('package.json', '{ "type": "module" }');
  project.write('main.js', fixture('confined.mjs'));
  project.write('allowed', 'read and sent');
  const option = process.allowedNodeEnvironmentFlags.has('--permission') ? '' : 'experimental-';
  const command = recipeWith('--permission').trim().replace('--permission', `--${option}permission`);
  const denied = `${dirname(project.folder)}/installed/package.json`;
  await check("the permission model: the manual's command runs, and opening a path obeys it", async () => {
    assert.equal(await project.run(['sh', '-c', `${command} "$0"`, denied]), 'read and sent');
  });
  await check('the permission model: without --allow-addons, the error asks for it', () =>
    assert.rejects(project.run(['sh', '-c', command.replace('--allow-addons', '')]), /with --allow-addons/),
  );
}
