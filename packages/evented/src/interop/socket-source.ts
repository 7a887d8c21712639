// A `net.Socket` as a source. Node's sockets lose bytes or hide a failure in four ways, which this makes up for
// wherever the descriptor can be had:
//
// - A write that fails destroys the socket, with the input that the kernel still holds.
// - A socket that is paused, or has read its end, hears of no reset.
// - libuv reports a reset that comes together with data as an ordinary end, and leaves the error in the socket.
// - Closing with input unread sends a reset, which destroys what the peer has not yet been given.
import { Socket as NodeSocket } from 'node:net';
import type { Duplex, Readable, Writable } from 'node:stream';
import { Ready, Socket } from '@edgewise/core';
import {
  acknowledgedOn,
  CloseGuard,
  clearTimeout,
  codeOf,
  setTimeout,
  undeliveredOn,
} from '@edgewise/core/internal';
import { PollEvented } from '../poll-evented.js';
import { NodeSource } from './node-source.js';

/** How long a socket whose descriptor is unknown waits for its peer to end. */
const LINGER_MS = 5000;

/** Throws, and leaves the stream alone, unless it is a stream of bytes. */
export function nodeSourceOf(stream: Readable | Writable | Duplex): NodeSource {
  return stream instanceof NodeSocket ? new SocketSource(stream) : new NodeSource(stream);
}

class SocketSource extends NodeSource {
  readonly #socket: NodeSocket;
  /** A duplicate of the descriptor, which is registered only to hear of errors. */
  #watched: PollEvented<Socket> | undefined = undefined;
  /** Closes a socket that has been ended, and whose peer may yet send. */
  #closeEnded: (() => void) | undefined = undefined;
  /** An error that a call other than a read has taken from the kernel. */
  #loss: unknown = undefined;

  constructor(socket: NodeSocket) {
    super(socket);
    this.#socket = socket;
    if (socket.readable) divertWriteErrors(socket, (error) => this.#noteLoss(error));
    socket.once('close', () => this.#unwatch());
  }

  watchPeer(): void {
    if (this.#socket.connecting) {
      this.#socket.once('connect', () => this.watchPeer());
      return;
    }
    const duplicate = duplicateOf(this.#socket);
    if (duplicate === undefined) return;
    this.#watched = new PollEvented(duplicate, { interest: Ready.PRIORITY });
    this.#watched.state.watchErrors(() => this.#noteLoss(duplicate.takeError()));
  }

  override undelivered(): number {
    return super.undelivered() + undeliveredOn(fdOf(this.#socket));
  }

  acknowledged(): number {
    return withDescriptor(this.#socket, acknowledgedOn) ?? 0;
  }

  override abort(): void {
    if (this.shared) return;
    const socket = this.#socket;
    this.#closeEnded = undefined;
    // Node's own way to reset works only for plain TCP, and not after an end.
    const prepared = withDescriptor(socket, (borrowed) => {
      if (borrowed.family !== 'Unix') borrowed.linger = 0;
      return true;
    });
    try {
      if (!prepared && !socket.destroyed) socket.resetAndDestroy();
    } catch {
      // It is a pipe, or TLS over a stream.
    }
    super.abort();
  }

  protected override closeStream(): void {
    this.#unwatch();
    if (this.#closeEnded) this.#closeEnded();
    else super.closeStream();
  }

  protected override onEnd(): void {
    withDescriptor(
      this.#socket,
      (borrowed) => borrowed.family !== 'Unix' && this.#noteLoss(borrowed.takeError()),
    );
    // EPIPE is the error of a peer that had ended its side before it left.
    if (this.#loss === undefined || codeOf(this.#loss) === 'EPIPE') this.endInput();
    else this.failInput(this.#loss);
  }

  protected override onFinish(): void {
    if (this.#socket.readable) this.#closeEnded = protectEnded(this.#socket, this.liveness);
    super.onFinish();
  }

  #noteLoss(error: unknown): void {
    if (error === null) return;
    this.#loss ??= error;
    this.failOutput(error);
  }

  #unwatch(): void {
    this.#watched?.deregister().close();
  }
}

/** Makes a write that fails call `onError` and count as done, so that the socket stays open for reading. */
export function divertWriteErrors(socket: NodeSocket, onError: (error: Error) => void): void {
  const { _write } = socket;
  socket._write = (chunk, encoding, callback) =>
    _write.call(socket, chunk, encoding, (error) => {
      if (error) onError(error);
      callback();
    });
}

/** Guards what a socket wrote before it was ended. Returns the way to close it. */
function protectEnded(socket: NodeSocket, liveness: { readonly refed: boolean }): () => void {
  const duplicate = duplicateOf(socket);
  if (duplicate === undefined) return () => drainAndDestroy(socket);
  const guard = new DuplicateGuard(socket, duplicate, liveness);
  guard.wrote(1, true);
  guard.end();
  socket.once('close', () => duplicate.close());
  return () => duplicate.close();
}

/** Closes Node's socket with the duplicate. Left open, it would read the input that shows a peer to be at work. */
class DuplicateGuard extends CloseGuard {
  readonly #socket: NodeSocket;

  constructor(socket: NodeSocket, duplicate: Socket, liveness: { readonly refed: boolean }) {
    super(duplicate, liveness);
    this.#socket = socket;
  }

  override takeOver(): void {
    this.#socket.destroy();
    super.takeOver();
  }
}

// Node does not promise the descriptor, and has none on Windows or for TLS over a stream.
function fdOf(socket: NodeSocket): number {
  return (socket as { _handle?: { fd?: number } })._handle?.fd ?? -1;
}

/** Gives undefined if there is no descriptor of a socket, or if `use` throws. */
function withDescriptor<T>(socket: NodeSocket, use: (borrowed: Socket) => T): T | undefined {
  let borrowed: Socket | undefined;
  try {
    borrowed = Socket.borrow(fdOf(socket));
    return use(borrowed);
  } catch {
    return undefined;
  } finally {
    borrowed?.close();
  }
}

function duplicateOf(socket: NodeSocket): Socket | undefined {
  return withDescriptor(socket, (borrowed) => borrowed.dup());
}

function drainAndDestroy(socket: NodeSocket): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  const discard = () => {
    while (socket.read() !== null);
  };
  socket.once('close', () => clearTimeout(timer));
  socket.on('readable', discard);
  discard();
}
