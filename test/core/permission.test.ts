// Edgewise under Node's permission model.
import assert from 'node:assert/strict';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('the permission model');

const model = process.allowedNodeEnvironmentFlags.has('--permission')
  ? 'permission'
  : 'experimental-permission';
const checkout = join(realpathSync(fileURLToPath(new URL('../../packages', import.meta.url))), '..');

/** Runs a script that may read the packages, and whatever else `grants` allow. */
function runConfined(context, script, grants) {
  const readable = [checkout, realpathSync(join(checkout, 'node_modules'))];
  const options = [`--${model}`, ...readable.map((folder) => `--allow-fs-read=${folder}/`), ...grants];
  const NODE_OPTIONS = [...new Set(options)].map((option) => JSON.stringify(option)).join(' ');
  return runScript(context, script, { env: { ...process.env, NODE_OPTIONS } });
}

test('without --allow-addons, the error says to pass it', async (context) => {
  const script = "await import('@edgewise/core').catch((error) => console.log(error.code, error.message))";
  const printed = await runConfined(context, script, []);
  assert.match(printed, /^ERR_ADDON_MISSING .*--allow-addons/);
  assert.doesNotMatch(printed, /compile/);
});

test('Fd.open refuses what the model denies', async (context) => {
  const cwd = realpathSync(temporaryFolder(context));
  for (const name of ['denied', 'read', 'write', 'both']) {
    mkdirSync(join(cwd, name));
    writeFileSync(join(cwd, name, 'file'), 'kept');
  }
  const script = `import { constants } from 'node:fs';
    import { Fd } from '@edgewise/core';
    for (const name of ['denied', 'read/../denied', 'read', 'write', 'both']) {
      const outcomes = ['r', 'r+', 'w', 'a', constants.O_RDONLY | constants.O_TRUNC].map((flags) => {
        try {
          Fd.open(${JSON.stringify(cwd)} + '/' + name + '/file', flags).close();
          return 'ok';
        } catch (error) {
          return error.code === 'ERR_ACCESS_DENIED' ? error.permission.replace('FileSystem', '') : error.code;
        }
      });
      console.log(name, ...outcomes);
    }
    console.log(process.env.LIBC);`;
  const grants = [
    ...['read', 'both'].map((name) => `--allow-fs-read=${join(cwd, name)}`),
    ...['write', 'both'].map((name) => `--allow-fs-write=${join(cwd, name)}`),
  ];
  assert.deepEqual((await runConfined(context, script, ['--allow-addons', ...grants])).split('\n'), [
    'denied Read Read Write Write Read',
    'read/../denied Read Read Write Write Read',
    'read ok Write Write Write Write',
    'write Read Read ok ok Read',
    'both ok ok ok ok ok',
    `${process.env.LIBC}`,
  ]);
});

test.run();
