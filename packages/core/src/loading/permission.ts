// Node's permission model guards only Node's own calls, so what the addon opens is checked here.
import { constants } from 'node:fs';
import { resolve } from 'node:path';
import { codedError } from '../errors/errors.js';

const { O_APPEND, O_CREAT, O_RDWR, O_TRUNC, O_WRONLY } = constants;

/** Each scope, with the name that Node's own error gives it and the option that grants it. */
const SCOPES = {
  'fs.read': { permission: 'FileSystemRead', option: '--allow-fs-read' },
  'fs.write': { permission: 'FileSystemWrite', option: '--allow-fs-write' },
};

type Scope = keyof typeof SCOPES;

/** Always true when the permission model is off. */
export function mayAccess(scope: Scope, path: string): boolean {
  return process.permission?.has(scope, resolve(path)) ?? true;
}

function checkAccess(scope: Scope, path: string): void {
  if (mayAccess(scope, path)) return;
  const { permission, option } = SCOPES[scope];
  const message = `Node's permission model denies access to '${path}'. Grant it with ${option}.`;
  throw Object.assign(codedError('ERR_ACCESS_DENIED', message), { permission, resource: resolve(path) });
}

/** Throws `ERR_ACCESS_DENIED` where `fs.open` would. */
export function checkMayOpen(path: string, flags: number): void {
  if (!(flags & O_WRONLY) || flags & O_RDWR) checkAccess('fs.read', path);
  // Opening for reading can create or truncate a file too.
  if (flags & (O_WRONLY | O_RDWR | O_APPEND | O_CREAT | O_TRUNC)) checkAccess('fs.write', path);
}
