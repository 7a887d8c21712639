import { isAbsolute } from 'node:path';
import { native } from '../platform/native.js';

const owned = new Set<OwnedSocketFile>();

function removeAll(): void {
  for (const file of owned) file.remove();
}

/**
 * The file that binding a Unix socket has just made. It is removed when this thread ends, however it ends,
 * unless another file has taken its place.
 */
export class OwnedSocketFile {
  readonly #id: number;

  constructor(path: string) {
    // The working directory may change. Normalizing would be wrong for `..` after a symbolic link.
    this.#id = native.ownSocketFile(isAbsolute(path) ? path : `${process.cwd()}/${path}`);
    // Both are needed: a terminated worker runs only the addon's clean-up, and `process.exit()` only this listener.
    if (owned.size === 0) process.on('exit', removeAll);
    owned.add(this);
  }

  /** Must come before the socket is closed, after which another file can have the inode's number. */
  remove(): void {
    if (!owned.delete(this)) return;
    if (owned.size === 0) process.off('exit', removeAll);
    native.drop(this.#id);
  }
}
