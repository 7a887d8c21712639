// Writes the API reference from TSDoc to docs/reference. A warning, such as a broken link, fails it.
import { join, relative, resolve } from 'node:path';
import { Application } from 'typedoc';
import { root } from '../workspace.js';
import { entryPoints } from './entry-points.js';

const output = join(root, 'docs/reference');

// It reads the built declarations, so that it shows exactly what users get.
const typedoc = await Application.bootstrapWithPlugins({
  name: 'Edgewise',
  entryPoints: entryPoints.map(({ types }) => types.replaceAll('\\', '/')),
  tsconfig: join(import.meta.dirname, 'tsconfig.json'),
  readme: 'none',
  disableSources: true,
  excludeExternals: true,
  externalPattern: ['**/node_modules/**'],
  // The API report lists the types that are reachable but not exported.
  validation: { notExported: false },
  logLevel: 'Warn',
});

typedoc.converter.on('createDeclaration', (context, reflection) => {
  const declaration = context.getSymbolFromReflection(reflection)?.declarations?.[0];
  const file = declaration && 'fileName' in declaration && resolve(String(declaration.fileName));
  reflection.name = entryPoints.find(({ types }) => types === file)?.specifier ?? reflection.name;
});

const project = await typedoc.convert();
if (project) {
  typedoc.validate(project);
  await typedoc.generateDocs(project, output);
  console.log(relative(process.cwd(), join(output, 'index.html')));
}
if (!project || typedoc.logger.hasErrors() || typedoc.logger.hasWarnings()) process.exitCode = 1;
