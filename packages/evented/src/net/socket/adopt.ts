import { type Fd, Socket, type SocketType } from '@edgewise/core';
import { checkBoolean, checkObject, systemError } from '@edgewise/core/internal';

export interface AdoptOptions {
  /** Whether closing the handle closes the descriptor. Defaults to false. */
  readonly owned?: boolean | undefined;
}

interface SocketKind {
  readonly unix: boolean;
  readonly type: SocketType;
  readonly listening: boolean;
}

function describe({ unix, type, listening }: SocketKind): string {
  const protocol = unix ? `Unix ${type}` : { stream: 'TCP', datagram: 'UDP', seqpacket: 'SCTP' }[type];
  return `a ${listening ? 'listening ' : ''}${protocol} socket`;
}

/** Builds a handle on a descriptor from elsewhere. If that fails, the descriptor is still the caller's. */
export function adopt<T>(
  fd: number,
  options: AdoptOptions,
  kind: SocketKind,
  build: (socket: Socket) => T,
): T {
  const owned = isOwned(options);
  return buildOrRelease(owned ? Socket.adopt(fd) : Socket.borrow(fd), (socket) => {
    const { family, type } = socket;
    const found = describe({
      unix: family === 'Unix',
      type,
      listening: type !== 'datagram' && socket.listening,
    });
    if (found === describe(kind)) return build(socket);
    const reason = `descriptor ${fd} is ${found}, not ${describe(kind)}`;
    throw systemError('EINVAL', owned ? 'adopt' : 'borrow', undefined, reason);
  });
}

export function isOwned(options: AdoptOptions): boolean {
  const { owned = false } = checkObject('options', options);
  return checkBoolean('owned', owned);
}

/** Builds a handle on a source. If that fails, the source's descriptor is left open for its earlier owner. */
export function buildOrRelease<S extends Fd, T>(source: S, build: (source: S) => T): T {
  try {
    return build(source);
  } catch (error) {
    if (!source.closed) source.release();
    throw error;
  }
}
