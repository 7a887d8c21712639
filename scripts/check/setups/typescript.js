// The oldest TypeScript and the least `lib` that the manual names, in the modes that emit CommonJS.
import { join } from 'node:path';
import { entryPoints } from '../../api/entry-points.js';
import { root } from '../../workspace.js';
import { recipeWith } from '../pages.js';
import { check } from '../tally.js';
import { tool } from './tools.js';

const COMPILERS = {
  'the oldest TypeScript': tool('typescript-5/bin/tsc'),
  "the workspace's TypeScript": join(root, 'node_modules/typescript/bin/tsc'),
};

/** Compiles only if a class is one type, whichever way it is imported. */
const MIXED = `import type { TcpStream } from '@edgewise/evented';
import { required } from './entries.cjs';
export const imported: TcpStream | undefined = required;`;

/** @param {import('../project.js').Project} project */
export async function checkTypeScript(project) {
  project.writeProgram();
  project.write('mixed.mts', MIXED);
  project.write(
    'entries.cts',
    [
      ...entryPoints.map(({ specifier }, i) => `export * as entry${i} from '${specifier}';`),
      "export declare const required: import('@edgewise/evented').TcpStream;",
    ].join('\n'),
  );
  const { compilerOptions } = JSON.parse(recipeWith('"compilerOptions"'));
  await check('the declarations compile without esModuleInterop', async () => {
    const options = { ...compilerOptions, module: 'commonjs', esModuleInterop: false, noEmit: true };
    project.write('tsconfig.json', JSON.stringify({ compilerOptions: options, files: ['entries.cts'] }));
    await project.run([process.execPath, COMPILERS['the oldest TypeScript']]);
  });
  for (const [name, tsc] of Object.entries(COMPILERS)) {
    for (const module of ['commonjs', 'node16']) {
      await check(`${name}, with module ${module}: the program compiles and runs`, async () => {
        const files = ['program.cts', 'entries.cts', 'mixed.mts'];
        // The program itself has a default import of a module of Node.
        const options = { ...compilerOptions, module, skipDefaultLibCheck: true, esModuleInterop: true };
        project.write('tsconfig.json', JSON.stringify({ compilerOptions: options, files }));
        await project.run([process.execPath, tsc]);
        await project.runProgram('program.cjs');
      });
    }
  }
}
