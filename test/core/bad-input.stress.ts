import assert from 'node:assert/strict';
import { start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('core, given bad input');

for (const layer of ['native', 'public']) {
  test(`no ${layer} function crashes`, async (context) => {
    const args = [`core/bad-input/${layer}.js`, temporaryFolder(context)];
    const { code, signal, stdout, stderr } = await start(context, process.execPath, args).finished;
    assert.equal(signal ?? code, 0, stderr);
    assert.match(stdout, /^called \d{2,}\n$/);
  });
}

test.run();
