import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The text of a file in programs/, which is written as a user would write it and runs only in their project.
 * @param {string} name
 */
export const fixture = (name) => readFileSync(join(import.meta.dirname, 'programs', name), 'utf8');
