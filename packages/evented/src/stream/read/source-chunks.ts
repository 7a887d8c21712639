import { END, type End, Ready, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  type CloseGuard,
  checkInteger,
  codeOf,
  isWouldBlock,
  Slab,
  systemError,
} from '@edgewise/core/internal';
import type { PollEvented } from '../../poll-evented.js';
import type { Lane } from '../../reactor/lane.js';
import { wouldBlock } from '../../reactor/result.js';
import type { ByteSource } from '../byte-source.js';
import type { Chunks } from './chunks.js';

/** The size of a slab. Larger ones cost the benchmark's row `bulk-receive` several times the page faults. */
const SLAB_SIZE = 64 * 1024;
// How a connection dies without the peer having ended it: a reset, or retransmission giving up.
const CONNECTION_LOST = new Set<unknown>([
  ...['ECONNRESET', 'ECONNABORTED', 'ENETRESET', 'ETIMEDOUT'],
  ...['EHOSTUNREACH', 'EHOSTDOWN', 'ENETUNREACH', 'ENETDOWN'],
]);

// Chunks are views on a slab that every stream of the thread shares, so an idle stream holds no buffer.
const sharedSlab = new Slab(SLAB_SIZE);
/** Whether a read into it is running. A source of the user's may read another stream meanwhile. */
let filling = false;

/** Reads chunks from a stream's source. Its end and its first error are final. */
export class SourceChunks implements Chunks {
  readonly #io: PollEvented<ByteSource>;
  readonly #shortReadDrains: boolean;
  /** Decides whether a socket lingers when it is closed, and for that must hear of each read. */
  guard: CloseGuard | undefined = undefined;
  /** Hears that the input has been broken, once the stream has a `Peer`. */
  peer: { noteFailure(error: unknown): void } | undefined = undefined;
  #bulk = false;
  #ended = false;
  #failure: unknown = undefined;
  /** The loss of the connection, if a call other than a read met it. It is thrown in place of the end. */
  #reset: unknown = undefined;

  /** @param shortReadDrains Whether a read that does not fill its buffer has emptied the source, as on TCP. */
  constructor(io: PollEvented<ByteSource>, access: Ready, shortReadDrains: boolean) {
    this.#io = io;
    this.#shortReadDrains = shortReadDrains;
    io.state.unit = 'bytes';
    if (!(access & Ready.READABLE)) {
      this.#failure = systemError('EBADF', 'read', undefined, 'the stream is not open for reading');
    }
  }

  get lane(): Lane {
    return this.#io.state.reads;
  }

  get source(): ByteSource {
    return this.#io.source;
  }

  /** What has broken the input, if anything has. */
  get failure(): unknown {
    return this.#failure ?? this.#reset;
  }

  /**
   * The kernel reports a lost connection once. If another call got that, the read that follows would look like
   * a clean end. Returns whether the error is such a report.
   */
  noteError(error: unknown): boolean {
    const lost = CONNECTION_LOST.has(codeOf(error));
    if (!lost) return false;
    this.#reset = error;
    this.peer?.noteFailure(error);
    return true;
  }

  next(): Buffer | WouldBlock | End {
    const chunk = this.#io.source.readChunk?.();
    if (chunk === undefined) return this.nextAfter(undefined);
    this.#io.state.received += chunk.length;
    return chunk;
  }

  nextAfter(prefix: Buffer | undefined): Buffer | WouldBlock | End {
    if (this.#io.state.reads.ready === 0 && this.#failure === undefined && !this.#ended) return WOULD_BLOCK;
    const nested = filling;
    const slab = nested ? new Slab(SLAB_SIZE) : sharedSlab;
    const skip = prefix?.length ?? 0;
    // A read is no larger than a slab. A larger one would empty the socket, and the sender would pay for waking us.
    const room = Math.min(slab.reserve(skip + (this.#bulk ? SLAB_SIZE : SLAB_SIZE / 8)) - skip, SLAB_SIZE);
    filling = true;
    try {
      const count = this.readInto(slab.bytes, slab.offset + skip, room);
      if (typeof count !== 'number') return count;
      this.#bulk = count === room || count >= SLAB_SIZE / 2;
      if (prefix) slab.bytes.set(prefix, slab.offset);
      return slab.take(skip + count);
    } finally {
      filling = nested;
    }
  }

  readInto(buffer: Uint8Array, offset: number, length: number): number | WouldBlock | End {
    if (this.#failure !== undefined) throw this.#failure;
    if (this.#ended) return END;
    const { state, source } = this.#io;
    const { reads } = state;
    // A FIFO that has no writer yet reads as 0 but is not reported as ready, so this also prevents a false end.
    if (reads.ready === 0) return WOULD_BLOCK;
    let count: number | WouldBlock;
    try {
      count = source.read(buffer, offset, length);
      if (!wouldBlock(count)) {
        checkInteger('the result of source.read', count, 0, length);
        if (count === 0 && this.#reset !== undefined) throw this.#reset;
      }
    } catch (error) {
      if (!isWouldBlock(error)) {
        this.#failure = error;
        this.peer?.noteFailure(error);
        this.guard?.waive();
        throw error;
      }
      count = WOULD_BLOCK;
    }
    if (typeof count !== 'number') {
      state.drained(reads);
      return count;
    }
    if (count === 0) {
      this.#ended = true;
      this.guard?.waive();
      return END;
    }
    state.received += count;
    this.guard?.heard();
    // Sparing the read that would block is safe only if the event had nothing but data: a FIN that came
    // with the data has no edge of its own, and a read stops short at urgent data.
    const plain = this.#shortReadDrains && reads.ready === Ready.READABLE && state.extra === 0;
    if (plain && count < length) state.drained(reads);
    return count;
  }
}
