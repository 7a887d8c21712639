// Makes the root package whole, for `npm install git+…`: the three packages go where only its entries find
// them, with the addons that were just compiled. As dependencies, npm would seek them in a registry.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { addonsFor, binaryOf } from '../addon.js';
import { manifestOf, packages, root } from '../workspace.js';
import { writeCommonJs } from './commonjs.js';
import { stage } from './stage.js';

const { dependencies } = manifestOf(root);

for (const folder of packages) {
  const manifest = manifestOf(folder);
  for (const [name, range] of Object.entries(manifest.dependencies ?? {})) {
    if (dependencies[name] !== range) {
      throw new Error(`${manifest.name} depends on ${name}@${range}, so the root package must too`);
    }
  }
  const destination = join(root, 'entries/node_modules', manifest.name);
  await stage(folder, destination);
  if (addonsFor(process.platform).includes(folder)) {
    cpSync(join(folder, binaryOf(folder)), join(destination, binaryOf(folder)));
  }
}
await writeCommonJs(root, root);
