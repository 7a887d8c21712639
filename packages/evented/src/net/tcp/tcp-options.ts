import type { Socket } from '@edgewise/core';
import { checkBoolean, checkKeepAlive } from '@edgewise/core/internal';
import type { StreamOptions } from '../../stream/byte-stream.js';
import { checkQueueLimit } from '../socket/socket-stream.js';

/** What a new connection starts with. */
export interface TcpOptions extends StreamOptions {
  /** Sends small writes at once. Defaults to false. */
  readonly noDelay?: boolean | undefined;
  /** Probes an idle connection. Defaults to whether any of the three settings of the probes is given. */
  readonly keepAlive?: boolean | undefined;
  /** The idle time before the first probe, in ms, rounded up to seconds. Linux defaults to 2 hours. */
  readonly keepAliveDelay?: number | undefined;
  /** The time from one unanswered probe to the next, in ms, rounded up to seconds. Linux defaults to 75 s. */
  readonly keepAliveInterval?: number | undefined;
  /** How many probes may go unanswered before the connection fails with `ETIMEDOUT`. Linux defaults to 9. */
  readonly keepAliveCount?: number | undefined;
}

const PROBE_SETTINGS = ['keepAliveDelay', 'keepAliveInterval', 'keepAliveCount'] as const;

/** Returns a checked copy, which has nothing but these options. */
export function checkTcpOptions(options: TcpOptions): TcpOptions {
  const { queueLimit } = checkQueueLimit(options);
  const probes: { [Name in (typeof PROBE_SETTINGS)[number]]?: number } = {};
  for (const name of PROBE_SETTINGS) {
    if (options[name] !== undefined) probes[name] = checkKeepAlive(name, options[name]);
  }
  const { noDelay, keepAlive = Object.keys(probes).length > 0 || undefined } = options;
  if (noDelay !== undefined) checkBoolean('noDelay', noDelay);
  if (keepAlive !== undefined) checkBoolean('keepAlive', keepAlive);
  return { queueLimit, noDelay, keepAlive, ...probes };
}

export function applyTcpOptions(socket: Socket, options: TcpOptions): void {
  const { noDelay, keepAlive, keepAliveDelay, keepAliveInterval, keepAliveCount } = options;
  if (noDelay !== undefined) socket.noDelay = noDelay;
  if (keepAlive !== undefined) socket.keepAlive = keepAlive;
  if (keepAliveDelay !== undefined) socket.keepAliveDelay = keepAliveDelay;
  if (keepAliveInterval !== undefined) socket.keepAliveInterval = keepAliveInterval;
  if (keepAliveCount !== undefined) socket.keepAliveCount = keepAliveCount;
}
