import { Socket, type SocketType } from '@edgewise/core';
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
  const { owned = false } = checkObject('options', options);
  const socket = checkBoolean('owned', owned) ? Socket.adopt(fd) : Socket.borrow(fd);
  try {
    const { family, type } = socket;
    const found = describe({
      unix: family === 'Unix',
      type,
      listening: type !== 'datagram' && socket.listening,
    });
    if (found === describe(kind)) return build(socket);
    const reason = `descriptor ${fd} is ${found}, not ${describe(kind)}`;
    throw systemError('EINVAL', owned ? 'adopt' : 'borrow', undefined, reason);
  } catch (error) {
    if (!socket.closed) socket.release();
    throw error;
  }
}
