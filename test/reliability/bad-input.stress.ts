import assert from 'node:assert/strict';
import { start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('given bad input');

const programs = {
  evented: 'every public function of evented gives an error that has a code',
  zmq: 'every public function of zmq gives an error that has a code',
  'zmq-native': "no function of zmq's addon crashes",
};

for (const [program, name] of Object.entries(programs)) {
  test(name, async (context) => {
    const args = [`reliability/bad-input/${program}.js`, temporaryFolder(context)];
    const { code, signal, stdout, stderr } = await start(context, process.execPath, args).finished;
    assert.equal(signal ?? code, 0, stderr);
    assert.match(stdout, /^called \d{2,}\n$/);
  });
}

test.run();
