import type { CipherNameAndProtocol, TLSSocket } from 'node:tls';
import { type IpAddress, Ready, type SystemError, type UnixAddress } from '@edgewise/core';
import {
  acknowledgedOn,
  type CloseGuard,
  codeOf,
  ownError,
  Queue,
  systemError,
} from '@edgewise/core/internal';
import { AdaptedSource } from '../interop/adapted-source.js';
import { prematureClose } from '../interop/node-source.js';
import { divertWriteErrors } from '../interop/socket-source.js';
import type { SourceLanes } from '../reactor/source-lanes.js';
import type { ByteStream } from '../stream/byte-stream.js';
import { CiphertextStream } from './ciphertext-stream.js';
import type { Verdict } from './role.js';
import { sendAlert, socketOf, type Wire } from './wire.js';

/** Node finishes one write in each turn of the event loop, so a larger one needs fewer turns (row tls-send). */
const LARGEST_WRITE = 256 * 1024;
/**
 * In a flood, the reader is woken once for this many chunks (row tls-receive). If it leaves them, Node is paused. A
 * longer run would make a slow reader look stalled to its peer, since the kernel is not read until the run is used up.
 */
const CHUNKS_PER_RUN = 4;
const NOTHING = new Uint8Array(0);

/** The plain bytes of a TLS socket whose handshake is done. */
export class TlsSource extends AdaptedSource {
  readonly socket: TLSSocket;
  readonly carrier: ByteStream;
  readonly verdict: Verdict;
  // These two are read at once, because a socket that Node has destroyed no longer knows them.
  readonly protocol: string;
  readonly cipher: CipherNameAndProtocol;
  /** The chunks that have arrived and not been read. While the socket is paused, Node buffers those that follow. */
  readonly #arrived = new Queue<Buffer>();
  #inFlight: 'data' | 'end' | undefined = undefined;
  readonly #overTcp: boolean;
  readonly #guard: CloseGuard | undefined;
  #wrote = false;
  #ended = false;
  #finished = false;
  #aborted = false;

  constructor(socket: TLSSocket, wire: Wire, carrier: ByteStream, verdict: Verdict) {
    super(true, true);
    this.socket = socket;
    this.carrier = carrier;
    this.#guard = carrier.incoming.guard;
    this.verdict = verdict;
    this.protocol = socket.getProtocol() as string;
    this.cipher = socket.getCipher();
    this.#overTcp = (socketOf(carrier)?.family ?? 'Unix') !== 'Unix';
    socket.allowHalfOpen = wire.allowHalfOpen = true;
    // Node is always reading. What waits on the TlsStream keeps the process alive.
    carrier.unref();
    divertWriteErrors(socket, this.#onWriteFailure);
    if (wire instanceof CiphertextStream) wire.onWriteFailure = this.#onWriteFailure;
    socket.on('data', this.#onData);
    socket.on('end', () => this.#onEnd());
    socket.on('error', (error) => this.#fail(ownError(error)));
    socket.on('close', () => {
      const complete = socket.writableFinished && socket.readableEnded;
      if (!complete && !this.registration.closed) this.#fail(prematureClose());
    });
  }

  override attach(lanes: SourceLanes): void {
    super.attach(lanes);
    lanes.setPeer(this.carrier.lane.group.peer as IpAddress | UnixAddress | undefined);
  }

  override followLiveness(liveness: { readonly refed: boolean }): void {
    this.carrier.followLiveness(liveness);
  }

  /** Node makes each chunk anew, so it needs no copy (row tls-receive). */
  readChunk(): Buffer | undefined {
    return this.takeUnread() as Buffer | undefined;
  }

  shutdown(): void {
    if (this.#overTcp) this.#findLoss();
    this.#ended = true;
    if (this.outputFailed) return;
    this.#inFlight = 'end';
    this.socket.end(() => {
      this.#finished = !this.outputFailed;
      this.#guard?.end();
      this.#onWritten();
    });
  }

  // The peer may answer the end with a reset before the reactor has come to resolve it, and that end has not failed.
  override writing(): boolean {
    return !this.#finished && super.writing();
  }

  watchPeer(): void {
    if (this.#overTcp) this.#findLoss();
    this.carrier.output.peer.onFailure((error) => this.failOutput(error));
  }

  undelivered(): number {
    return this.socket.writableLength + this.carrier.output.peer.undelivered();
  }

  acknowledged(): number {
    const socket = socketOf(this.carrier);
    return socket ? acknowledgedOn(socket) : (this.carrier.output.source.acknowledged?.() ?? 0);
  }

  abort(): void {
    // Only TCP has a reset.
    if (!this.#overTcp) sendAlert(this.carrier);
    this.#aborted = true;
  }

  override close(): void {
    if (this.registration.closed) return;
    super.close();
    this.#arrived.clear();
    this.socket.destroy();
    if (this.#aborted) this.carrier.abort();
    else this.carrier.close();
  }

  protected takeChunk(): Uint8Array | undefined {
    const { socket } = this;
    if (this.#arrived.length > 0) return this.#arrived.shift();
    if (socket.readableFlowing) return undefined;
    const chunk = socket.read();
    if (chunk === null) socket.resume();
    return chunk ?? undefined;
  }

  // Node encrypts within the call, so the bytes need no copy.
  protected putSome(data: Uint8Array): number {
    // If Node has failed to write the end of the handshake, it never finishes another write.
    const loss = this.#wrote ? undefined : this.#findLoss();
    if (loss !== undefined) throw loss;
    this.#wrote = true;
    const chunk = data.length > LARGEST_WRITE ? data.subarray(0, LARGEST_WRITE) : data;
    this.#inFlight = 'data';
    this.#guard?.wrote(chunk.length, false);
    this.socket.write(chunk, this.#onWritten);
    return chunk.length;
  }

  protected get busy(): boolean {
    return this.#inFlight !== undefined;
  }

  readonly #onData = (chunk: Buffer): void => {
    this.#guard?.heard();
    // Node also emits the chunk that `takeChunk` gets from a paused socket.
    if (!this.socket.readableFlowing) return;
    this.#arrived.push(chunk);
    if (this.#arrived.length < CHUNKS_PER_RUN) this.notifyEagerly(Ready.READABLE);
    else this.serveNow(Ready.READABLE);
    if (this.#arrived.length >= CHUNKS_PER_RUN) this.socket.pause();
  };

  readonly #onWritten = (): void => {
    // A socket that is destroyed calls its last write done. The reason follows as an event.
    if (this.#inFlight === 'data' && this.socket.destroyed) return;
    this.#inFlight = undefined;
    this.#guard?.wrote(0, true);
    this.notifyEagerly(Ready.WRITABLE);
  };

  readonly #onWriteFailure = (error: Error): void => {
    this.carrier.output.noteLoss(ownError(error));
    // As on a plain socket, an end that finds the peer gone has lost no bytes.
    if (this.#inFlight !== 'end' || (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ECONNRESET'))
      this.failOutput(error);
  };

  #onEnd(): void {
    // A Unix socket has no reset, and one whose peer has simply closed must not count as failed.
    if (this.#overTcp) this.#findLoss();
    const { failure } = this.carrier.incoming;
    this.#guard?.waive();
    if (failure === undefined) this.endInput();
    else this.#fail(failure);
  }

  /**
   * Asks the kernel whether the connection is lost, and tells the carrier. Node hides that in two ways. It reports a
   * reset that comes together with data as an ordinary end. And it drops the error of a write of its own, such as a
   * session ticket or TLS's end, after which the kernel does not give that error again.
   */
  #findLoss(): unknown {
    const { output, closed } = this.carrier;
    const socket = socketOf(this.carrier);
    if (socket === undefined || closed) return undefined;
    if (!output.open) return output.peer.failure;
    let loss = socket.takeError();
    try {
      // An empty write fails if the connection has gone, whoever took the reason.
      if (loss === null && !this.#ended) socket.write(NOTHING);
    } catch (error) {
      loss = this.#overTcp ? systemError('ECONNRESET', 'read') : (error as SystemError);
    }
    if (loss !== null) output.noteLoss(loss);
    return loss ?? undefined;
  }

  #fail(error: unknown): void {
    this.#guard?.waive();
    this.failInput(error);
    this.failOutput(error);
  }
}
