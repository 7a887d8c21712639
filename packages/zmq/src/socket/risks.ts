// The combinations of options and transport under which libzmq loses input or aborts. Each needs messages to be
// waiting in libzmq, so such a socket takes them out early, and the program is told what is safe.
import type { SocketIo } from '../io/socket-io.js';
import { HEARTBEAT_IVL, IMMEDIATE, RECONNECT_IVL, RECONNECT_STOP } from '../libzmq/constants.js';
import { warnOnce } from '../libzmq/warnings.js';

/** To be called for each new address, since a connection keeps the options that were set at that time. */
export function guardAgainstRisks(
  { type, settings, input }: SocketIo,
  address: string,
  connects: boolean,
): void {
  if (!type.receives || /^(inproc|udp):/.test(address)) return;
  const limited = settings.receiveMark > 0;
  const givesUp = (settings.given(RECONNECT_IVL) ?? 1) <= 0 || Boolean(settings.given(RECONNECT_STOP));
  const risks = [
    limited && settings.given(HEARTBEAT_IVL) && 'EDGEWISE_ZMQ_HEARTBEAT',
    connects && settings.given(IMMEDIATE) && 'EDGEWISE_ZMQ_IMMEDIATE',
    connects && givesUp && 'EDGEWISE_ZMQ_NO_RECONNECT',
  ] as const;
  for (const risk of risks) {
    if (!risk) continue;
    warnOnce(risk);
    input.rescue();
  }
  // Most programs on ipc never fall that far behind, so they are told only if they do.
  if (limited && address.startsWith('ipc:')) input.rescue(() => warnOnce('EDGEWISE_ZMQ_IPC_BACKLOG'));
}
