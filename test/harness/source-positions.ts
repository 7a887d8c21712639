// Node's `--enable-source-maps` would cost every test file its time, so only the output of a failure is mapped.
import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Replaces each position in a compiled test or a bundle with that in the TypeScript. */
export function withSourcePositions(output) {
  const maps = new Map();
  return output.replace(/(file:\/\/\S+\.js):(\d+):(\d+)/g, (position, url, line, column) => {
    const path = `${fileURLToPath(url)}.map`;
    if (!existsSync(path)) return position;
    if (!maps.has(path)) maps.set(path, new SourceMap(JSON.parse(readFileSync(path, 'utf8'))));
    const { fileName, lineNumber, columnNumber } = maps.get(path).findOrigin(Number(line), Number(column));
    return fileName ? `${resolve(path, '..', fileName)}:${lineNumber}:${columnNumber}` : position;
  });
}
