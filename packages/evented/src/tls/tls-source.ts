import type { TLSSocket } from 'node:tls';
import { Ready } from '@edgewise/core';
import { NodeSource } from '../interop/node-source.js';
import type { CiphertextStream } from './ciphertext-stream.js';

/** The plain bytes of a TLS socket whose handshake is done. */
export class TlsSource extends NodeSource {
  readonly socket: TLSSocket;
  readonly ciphertext: CiphertextStream;

  constructor(socket: TLSSocket, ciphertext: CiphertextStream) {
    super(socket);
    this.socket = socket;
    this.ciphertext = ciphertext;
    ciphertext.secure = true;
    // The ciphertext stream always has a read pending. What waits on the TlsStream keeps the process alive.
    ciphertext.stream.unref();
  }

  override followLiveness(liveness: { readonly refed: boolean }): void {
    this.ciphertext.stream.followLiveness(liveness);
  }

  override writing(): boolean {
    if (this.ciphertext.writeFailure !== undefined) throw this.ciphertext.writeFailure;
    // The kernel reports room only when much is free. Trying when asked lets disposal tell a slow peer from a
    // stalled one.
    const { lane } = this.ciphertext.stream.output;
    if (!lane.idle) {
      lane.ready |= Ready.WRITABLE;
      lane.serveSoon();
    }
    return super.writing();
  }

  override abort(): void {
    this.ciphertext.stream.abort();
  }

  override close(): void {
    this.socket.destroy();
    this.ciphertext.destroy();
    super.close();
  }
}
