import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { manifestOf, root } from '../workspace.js';
import { dualFields, writeCommonJs } from './commonjs.js';

/**
 * Copies what users get of a built package, but for its binaries, to a new folder, and adds its
 * CommonJS form.
 * @param {string} folder
 * @param {string} destination
 */
export async function stage(folder, destination) {
  const { devDependencies: _, ...manifest } = manifestOf(folder);
  for (const name of [...manifest.files, 'README.md']) {
    if (name === 'prebuilds' || !existsSync(join(folder, name))) continue;
    cpSync(join(folder, name), join(destination, name), {
      recursive: true,
      filter: (file) => !basename(file).startsWith('.'),
    });
  }
  cpSync(join(root, 'LICENSE'), join(destination, 'LICENSE'));
  const published = { ...manifest, ...dualFields(folder) };
  writeFileSync(join(destination, 'package.json'), `${JSON.stringify(published, null, 2)}\n`);
  await writeCommonJs(folder, destination);
}
