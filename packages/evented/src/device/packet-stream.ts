import { END, type End, Fd, type OpenFlags, Ready, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  codeOf,
  packetReader,
  QUEUE_LIMIT,
  RawFd,
  type ReadPacket,
  systemError,
  TOO_LONG,
  toBytes,
} from '@edgewise/core/internal';
import { FunctionWriter } from '../flow/function-writer.js';
import { Duplex } from '../flow/handle.js';
import type { Sender } from '../flow/sender.js';
import { type AdoptOptions, buildOrRelease, isOwned } from '../net/socket/adopt.js';
import { BATCH, checkMessageOptions } from '../net/socket/message-socket.js';
import { keepScratch, scratchOf } from '../net/socket/scratch.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';
import { buildOn } from '../stream/byte-stream.js';

export interface PacketOptions {
  /**
   * The most bytes in one read, up to 8 MiB. Defaults to 256 KiB. For a device that gives several records of one size
   * in a read, make it a multiple of that size.
   */
  readonly maxLength?: number | undefined;
  /** The most sends that may be pending; further ones reject with `ENOBUFS`. Defaults to 65,536. */
  readonly queueLimit?: number | undefined;
}

type Packet = Uint8Array | string;

const DEFAULT_LENGTH = 256 * 1024;

/**
 * A descriptor on which each value is one `read` or one `write`, as TUN, inotify and input devices need.
 *
 * A packet that the system has cut at `maxLength` is dropped, and that receive rejects with `EMSGSIZE`. A read error
 * rejects one receive, and later ones try again. If a write takes only a part of a value, as a full pipe can of more
 * than 4,096 bytes, that send rejects with `EMSGSIZE` and later ones with `EPIPE`, so that nothing follows the part.
 *
 * On a pipe in packet mode, a cut can go unnoticed if another process writes during the read. A packet there fits a
 * page of memory, so the default `maxLength` cuts none.
 *
 * @example
 * using keyboard = PacketStream.open('/dev/input/event0', 'r', { maxLength: 24 });
 * for await (const event of keyboard) console.log(event.readUInt16LE(18));
 */
export class PacketStream extends Duplex<Buffer, Packet> {
  readonly #io: PollEvented<Fd>;
  readonly #writer: FunctionWriter<Packet>;
  readonly #maxLength: number;
  readonly #readable: boolean;
  readonly #readPacket: ReadPacket;
  #ended = false;
  #torn = false;

  private constructor(source: Fd, { maxLength = DEFAULT_LENGTH, queueLimit = QUEUE_LIMIT }: PacketOptions) {
    super();
    this.#maxLength = maxLength;
    this.#readable = Ready.isReadable(source.access);
    this.#io = new PollEvented(source);
    this.#readPacket = packetReader(source);
    const { state } = this.#io;
    this.#writer = new FunctionWriter(state.writes, queueLimit, { push: (value) => this.#push(value) });
    // The first write is tried at once. Some devices never report room, and a write tells why it cannot be done.
    state.mark(Ready.WRITABLE);
  }

  /** Opens a device or a FIFO, without waiting. The flags are those of `fs.open`. */
  static open(path: string | URL, flags: OpenFlags = 'r', options: PacketOptions = {}): PacketStream {
    const settings = checkMessageOptions(options);
    return buildOn(Fd.open(path, flags), (source) => new PacketStream(source, settings));
  }

  /** Uses a descriptor from elsewhere, which may be a socket. If this throws, the descriptor is still the caller's. */
  static fromFd(fd: number, options: AdoptOptions & PacketOptions = {}): PacketStream {
    const settings = checkMessageOptions(options);
    return buildOrRelease(sourceOn(fd, isOwned(options)), (source) => new PacketStream(source, settings));
  }

  /** The descriptor's number, or -1 once it is closed. */
  get fd(): number {
    return this.#io.source.fd;
  }

  /** The most sends that may be pending; further ones reject with `ENOBUFS`. */
  get queueLimit(): number {
    return this.#writer.queueLimit;
  }
  set queueLimit(limit: number) {
    this.#writer.queueLimit = limit;
  }

  /** Does not wait for queued sends: await `flush` first, or use `await using`. */
  close(): void {
    this.#io.deregister().close();
  }

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  /** @internal */
  override get batchLimit(): number {
    return BATCH;
  }

  /** @internal */
  protected get sender(): Sender<Packet> {
    return this.#writer;
  }

  /** @internal */
  protected pull(): Buffer | WouldBlock | End {
    if (!this.#readable) throw systemError('EBADF', 'read', undefined, 'the stream is not open for reading');
    if (this.#ended) return END;
    const maxLength = this.#maxLength;
    const length = this.#io.state.tryIo(this.lane, this.#readPacket, scratchOf(maxLength + 1), maxLength);
    if (typeof length === 'number') return this.counted(keepScratch(length));
    if (length === TOO_LONG) {
      const reason = `a packet longer than maxLength, ${maxLength} bytes, was dropped`;
      throw systemError('EMSGSIZE', 'read', undefined, reason);
    }
    this.#ended = length === END;
    return length;
  }

  #push(value: Packet): undefined | WouldBlock {
    const bytes = toBytes('data', value);
    if (this.#torn)
      throw systemError('EPIPE', 'write', undefined, 'an earlier packet was written only in part');
    const { state, source } = this.#io;
    const count = state.tryIo(state.writes, write, source, bytes);
    if (count === WOULD_BLOCK) return count;
    if (count < bytes.length) {
      this.#torn = true;
      const reason = `one write took only ${count} of the packet's ${bytes.length} bytes`;
      throw systemError('EMSGSIZE', 'write', undefined, reason);
    }
    state.sent++;
    return undefined;
  }
}

const write = (source: Fd, bytes: Uint8Array) => source.write(bytes);

// Only the calls for sockets tell an empty packet from the end, and a packet that was cut from a whole one.
function sourceOn(fd: number, owned: boolean): Fd {
  try {
    return RawFd.fromElsewhere(fd, owned);
  } catch (error) {
    if (codeOf(error) !== 'ENOTSOCK') throw error;
    return owned ? Fd.adopt(fd) : Fd.borrow(fd);
  }
}
