// Formats all C and C++ with clang-format, or with --check only reports what it would change.
import { execFileSync } from 'node:child_process';
import { root, run } from './workspace.js';

const listing = ['ls-files', '--cached', '--others', '--exclude-standard', '*.c', '*.cc', '*.h'];
const files = execFileSync('git', listing, { cwd: root, encoding: 'utf8' }).split('\n').filter(Boolean);
run('clang-format', [...(process.argv.includes('--check') ? ['--dry-run', '--Werror'] : ['-i']), ...files]);
