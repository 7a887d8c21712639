// Looks into the tarballs in dist/ and that of the root package: publint, Are the Types Wrong, and the prebuilds.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { addonsFor } from '../addon.js';
import { dualFields } from '../pack/commonjs.js';
import { canCompile, nameOf, prebuildPath, targets } from '../pack/prebuilds.js';
import { manifestOf, packages, root } from '../workspace.js';
import { output } from './command.js';
import { check, finish, skip } from './tally.js';

/** What glibc 2.28 and the libstdc++ of GCC 8 provide, which is what Node 20 needs itself. */
const NEWEST_ALLOWED = new Map([
  ['GLIBC', '2.28'],
  ['GLIBCXX', '3.4.25'],
  ['CXXABI', '1.3.11'],
]);

const tools = join(root, 'scripts/node_modules/.bin');
const scratch = mkdtempSync(join(tmpdir(), 'edgewise-packages-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/**
 * @param {string} name
 * @param {string} tarball
 */
async function lint(name, tarball) {
  await check(`${name}: publint`, () => output(join(tools, 'publint'), ['run', '--strict', tarball]));
  await check(`${name}: Are the Types Wrong`, () =>
    output(join(tools, 'attw'), [tarball, '--no-definitely-typed']),
  );
}

/** @param {string} binary */
async function assertRunsOnOldGlibc(binary) {
  const needs = [...(await output('readelf', ['--version-info', binary])).matchAll(/Name: (\w+)_([\d.]+)/g)];
  assert.notEqual(needs.length, 0);
  for (const [, library, version] of needs) {
    const order = version.localeCompare(NEWEST_ALLOWED.get(library) ?? '', 'en', { numeric: true });
    assert.ok(order <= 0, `It needs ${library}_${version}: see scripts/pack/old-glibc.h`);
  }
}

/** @param {string} folder */
async function checkPackage(folder) {
  const { name, version, peerDependencies = {} } = manifestOf(folder);
  const tarball = join(root, 'dist', `edgewise-${basename(folder)}-${version}.tgz`);
  await lint(name, tarball);

  await check(`${name}: it has the version of the others, and pins it`, () => {
    const pinned = Object.keys(peerDependencies).filter((peer) => peer.startsWith('@edgewise/'));
    for (const peer of pinned) assert.equal(peerDependencies[peer], version);
    assert.equal(version, manifestOf(root).version);
  });

  const unpacked = join(scratch, basename(folder));
  mkdirSync(unpacked);
  await output('tar', ['-xzf', tarball, '--strip-components=1', '-C', unpacked]);
  for (const target of targets.filter(({ platform }) => addonsFor(platform).includes(folder))) {
    const title = `${name}: the prebuild for ${nameOf(target)}`;
    const binary = join(unpacked, prebuildPath(target));
    if (!canCompile(target)) skip(title, `${target.compiler} is not installed`);
    else if (target.libc === 'glibc')
      await check(`${title} suits glibc 2.28`, () => assertRunsOnOldGlibc(binary));
    else await check(`${title} is there`, () => assert.ok(existsSync(binary)));
  }
}

async function checkRootPackage() {
  const { name, version } = manifestOf(root);
  // An install through git takes this package.json as it is, so it spells out what the others get when packed.
  await check(`${name}: its package.json leads to both forms of each entry point`, () => {
    for (const [field, value] of Object.entries(dualFields(root))) {
      assert.equal(JSON.stringify(manifestOf(root)[field], null, 2), JSON.stringify(value, null, 2));
    }
  });
  const packed = await check(`${name}: it packs`, () =>
    output('npm', ['pack', '--loglevel=error', '--pack-destination', scratch], { cwd: root }),
  );
  rmSync(join(root, 'entries/node_modules'), { recursive: true, force: true });
  if (packed) await lint(name, join(scratch, `${name}-${version}.tgz`));
}

await Promise.all([...packages.map(checkPackage), checkRootPackage()]);
finish();
