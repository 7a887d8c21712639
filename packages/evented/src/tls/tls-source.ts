import type { TLSSocket } from 'node:tls';
import { Ready } from '@edgewise/core';
import { NodeSource } from '../interop/node-source.js';
import type { Carrier } from './carrier.js';

/** The plain bytes of a TLS socket whose handshake is done. */
export class TlsSource extends NodeSource {
  readonly socket: TLSSocket;
  readonly carrier: Carrier;

  constructor(socket: TLSSocket, carrier: Carrier) {
    super(socket);
    this.socket = socket;
    this.carrier = carrier;
    carrier.secure = true;
    // The carrier always has a read pending. What waits on the TlsStream keeps the process alive.
    carrier.stream.unref();
  }

  override writing(): boolean {
    if (this.carrier.writeFailure !== undefined) throw this.carrier.writeFailure;
    // The kernel reports room only when much is free. Trying when asked lets disposal tell a slow peer from a
    // stalled one.
    const { lane } = this.carrier.stream.output;
    if (!lane.idle) {
      lane.ready |= Ready.WRITABLE;
      lane.serveSoon();
    }
    return super.writing();
  }

  override abort(): void {
    this.carrier.stream.abort();
  }

  override close(): void {
    this.socket.destroy();
    this.carrier.destroy();
    super.close();
  }
}
