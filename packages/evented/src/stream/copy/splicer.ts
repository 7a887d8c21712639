import { Fd, Socket, WOULD_BLOCK } from '@edgewise/core';
import {
  allocateShared,
  canSplice,
  fstatSync,
  largePipe,
  sendFile,
  splice,
  writeRoom,
} from '@edgewise/core/internal';
import type { ByteSource } from '../byte-source.js';
import type { ReadBuffer } from '../read/read-buffer.js';
import type { SourceChunks } from '../read/source-chunks.js';
import type { ByteOutput } from '../write/byte-output.js';

/** The most that one call moves, and so the most that a copy reads ahead of a destination that stalls. */
const MOST = 1024 * 1024;
/** This much is read even for a destination that seems full, because room is reported only after a write has blocked. */
const LEAST = 16 * 1024;

// `splice` needs a pipe on one side. Each move leaves this pipe empty, so it serves all the copies of a thread.
let sharedPipe: [reader: Fd, writer: Fd] | undefined;
let splicers = 0;

/**
 * Moves the bytes of one copy inside the kernel. It is only a shortcut: the end of input, an input that would
 * block and every error are left for an ordinary read or write to find.
 */
export class Splicer {
  readonly #output: ByteOutput;
  #ends: { from: Fd; to: Fd; isFile: boolean } | undefined = undefined;
  #usable = canSplice;

  constructor(output: ByteOutput) {
    this.#output = output;
    splicers++;
  }

  /** Returns how many bytes reached the output. Any that were read and did not are added to `unsent`. */
  readonly move = (incoming: SourceChunks, unsent: ReadBuffer, limit: number): number => {
    const output = this.#output;
    if (!this.#usable || incoming.lane.ready === 0) return 0;
    let blamed: SourceChunks | ByteOutput = incoming;
    let held = 0;
    let sent = 0;
    try {
      this.#ends ??= endsOf(incoming.source, output.source.writesTo ?? output.source);
      this.#usable = this.#ends !== undefined;
      if (this.#ends === undefined) return 0;
      const { from, to, isFile } = this.#ends;
      if (isFile) {
        blamed = output;
        return output.noteSent(sendFile(from, to, Math.min(limit, MOST)));
      }
      sharedPipe ??= largePipe(MOST);
      // It takes only what should fit, because bytes that the destination refuses must be copied out of the pipe.
      const taken = splice(from, sharedPipe[1], Math.min(limit, MOST, Math.max(writeRoom(to), LEAST)));
      if (taken === WOULD_BLOCK) return 0;
      held = taken;
      blamed = output;
      while (sent < held) {
        const count = output.noteSent(splice(sharedPipe[0], to, held - sent));
        if (count === 0) break;
        sent += count;
      }
    } catch (error) {
      this.#usable = false;
      blamed.noteError(error);
    }
    if (sharedPipe !== undefined && sent < held) {
      const rest = allocateShared(held - sent);
      // Bytes that came from a pipe in packet mode are read a packet at a time.
      for (let at = 0; at < rest.length; ) at += sharedPipe[0].read(rest, at) as number;
      unsent.append(rest);
    }
    return sent;
  };

  close(): void {
    if (--splicers > 0) return;
    for (const end of sharedPipe ?? []) end.close();
    sharedPipe = undefined;
  }
}

function endsOf(from: ByteSource, to: ByteSource) {
  // Only `write` locks the offset of a file, so these calls would overwrite what another process adds meanwhile.
  if (!isPlain(from) || !isPlain(to) || fstatSync(to.fd).isFile()) return undefined;
  return { from, to, isFile: fstatSync(from.fd).isFile() };
}

// A device or a socket of messages may care where one read or write ends and the next begins.
function isPlain(source: ByteSource): source is Fd {
  if (!(source instanceof Fd)) return false;
  if (source instanceof Socket) return source.type === 'stream';
  const stats = fstatSync(source.fd);
  return stats.isFile() || stats.isFIFO();
}
