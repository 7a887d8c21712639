// A user's project: an empty folder outside the checkout, and what can be asked of it after an install.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { entryPointsOf } from '../api/entry-points.js';
import { filesIn, packages, root } from '../workspace.js';
import { output } from './command.js';

/** What `npm run` adds to the environment, which would lead a command back to the checkout. */
const OF_THE_CHECKOUT =
  /^(npm_(package|lifecycle|config_(local_prefix|loglevel))|INIT_CWD|NODE_PATH|EDGEWISE_)/;

const userEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THE_CHECKOUT.test(name))),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  // What is compiled here runs only once.
  CXXFLAGS: '-O0',
  LDFLAGS: '',
  JOBS: 'max',
};

/** The root package's name for each entry point, as the entry's own source gives it. */
const rootNames = new Map(
  entryPointsOf(root).map(({ specifier, types }) => [
    readFileSync(types, 'utf8').match(/@edgewise[\w/-]+/)?.[0],
    specifier,
  ]),
);

export class Project {
  /**
   * @param {string} folder
   * @param {string} registry Where the package managers are to look for `@edgewise/*`.
   */
  constructor(folder, registry) {
    this.folder = folder;
    this.registry = registry;
    mkdirSync(folder);
    this.write('package.json', '{ "private": true }');
    this.write('.npmrc', `@edgewise:registry=${registry}\n`);
  }

  /**
   * Another project beside this one, with the same files.
   * @param {string} name
   */
  async copy(name) {
    const copy = new Project(join(this.folder, '..', name), this.registry);
    await this.run(['cp', '-a', '.', copy.folder]);
    return copy;
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  write(name, text) {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), text);
  }

  /**
   * @param {string[]} command
   * @param {import('./command.js').Place & { timeout?: number }} [options] `env` adds to the user's.
   */
  run([command, ...args], options) {
    return output(command, args, { cwd: this.folder, ...options, env: { ...userEnv, ...options?.env } });
  }

  /** @param {{ throughRoot?: boolean }} [options] Whether it imports `edgewise` rather than the packages. */
  writeProgram({ throughRoot } = {}) {
    let source = readFileSync(join(import.meta.dirname, 'program.ts'), 'utf8');
    if (throughRoot) source = source.replace(/@edgewise[\w/-]+/g, (name) => rootNames.get(name) ?? name);
    for (const name of ['program.mts', 'program.cts']) this.write(name, source);
  }

  /**
   * Type-checks the program and every declaration that it reaches. Under `nodenext` it is also emitted.
   * @param {'nodenext' | 'bundler'} resolution
   */
  async compile(resolution) {
    const mode =
      resolution === 'nodenext'
        ? ['--module', 'nodenext', 'program.cts']
        : ['--module', 'preserve', '--moduleResolution', 'bundler', '--noEmit'];
    const strict = ['--strict', '--exactOptionalPropertyTypes', '--skipDefaultLibCheck'];
    const platform = ['--target', 'es2022', '--lib', 'es2022', '--types', 'node'];
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    await this.run([process.execPath, tsc, ...strict, ...platform, ...mode, 'program.mts']);
  }

  /**
   * @param {string} file
   * @param {{ node?: string[], env?: NodeJS.ProcessEnv }} [options]
   */
  async runProgram(file, { node = [process.execPath], env } = {}) {
    assert.equal(await this.run([...node, file], { env, timeout: 60_000 }), '0 4 16 36 64');
  }

  /** With two copies, the sentinels of one would mean nothing to the other. */
  assertOneCopyOfEach() {
    const files = filesIn(join(this.folder, 'node_modules'));
    for (const { specifier } of packages.map((folder) => entryPointsOf(folder)[0])) {
      const copies = files.filter((file) => file.endsWith(`/${specifier}/package.json`));
      assert.equal(new Set(copies.map((file) => realpathSync(file))).size, 1, `${specifier}: ${copies}`);
    }
  }
}
