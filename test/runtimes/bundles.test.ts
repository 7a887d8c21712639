// What the bundling of the packages must keep.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { runScript } from '../harness/process.ts';
import { runtime } from '../harness/runtimes.ts';
import { suite } from '../harness/suite.ts';

const test = suite('bundles');

const ENTRIES = ['core', 'evented', 'evented/rxjs', 'evented/tls', 'zmq', 'zmq/draft', 'zmq/v5-compat'];

test('every exported class and function has a name that its entry exports', async () => {
  for (const entry of ENTRIES) {
    const exported = await import(`@edgewise/${entry}`);
    for (const [name, value] of Object.entries(exported)) {
      if (typeof value !== 'function') continue;
      assert.equal(exported[value.name], value, `${entry}: ${name} is named ${value.name}`);
      if (value.prototype) assert.equal(value.prototype.constructor.name, value.name);
    }
  }
});

test("no bundle imports one of Node's modules, which would run all of its getters", () => {
  for (const name of ['core', 'evented', 'zmq']) {
    const folder = new URL('.', import.meta.resolve(`@edgewise/${name}`));
    const bundles = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
    assert.ok(bundles.includes('index.js'));
    for (const file of bundles) {
      const imports = readFileSync(new URL(file, folder), 'utf8').match(/^import\b.*"node:.*/gm);
      assert.equal(imports, null, `${name}/${file} has ${imports}`);
    }
  }
});

test(
  'a ZeroMQ program loads neither the streams of evented nor the main entry of core',
  async (context) => {
    const loaded = await runScript(
      context,
      `import { Session } from 'node:inspector';
       await import('@edgewise/zmq');
       const session = new Session();
       session.connect();
       session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
       session.post('Debugger.enable');`,
    );
    assert.match(loaded, /evented\/dist\/reactor\.js/);
    assert.doesNotMatch(loaded, /(core|evented)\/dist\/index\.js|evented\/dist\/shared\.js/);
  },
  { skip: runtime !== 'node' && "needs Node's inspector" },
);

test.run();
