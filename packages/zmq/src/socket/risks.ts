// The combinations of options and transport under which libzmq loses input or aborts. The program is warned of each.
// Where the fault needs messages to be waiting in libzmq, the socket also takes them out early.
import { readFileSync } from 'node:fs';
import type { SocketIo } from '../io/socket-io.js';
import * as Z from '../libzmq/constants.js';
import { Label } from '../libzmq/socket-types.js';
import { warnOnce } from '../libzmq/warnings.js';

/** The usual limit on descriptors where nobody has raised it. */
const FEW_DESCRIPTORS = 1024;

/** To be called for each new address, since a connection keeps the options that were set at that time. */
export function guardAgainstRisks(io: SocketIo, address: string, connects: boolean): void {
  warnOfAborts(io, address, connects);
  if (io.type.receives && !/^(inproc|udp):/.test(address)) protectBacklog(io, address, connects);
}

/** When a peer takes over a routing id, libzmq drops or renames the unread messages of the peer that had it. */
export function guardHandover({ input }: SocketIo): void {
  input.drainEarly(() => warnOnce('EDGEWISE_ZMQ_HANDOVER_BACKLOG'));
}

function warnOfAborts({ type, driver }: SocketIo, address: string, connects: boolean): void {
  if (connects) {
    const viaProxy = address.startsWith('tcp:') && driver.getOption(Z.SOCKS_PROXY, 'String', 'socksProxy');
    if (viaProxy) warnOnce('EDGEWISE_ZMQ_SOCKS');
  } else if (address.startsWith('ipc:')) {
    if (descriptorLimit() <= FEW_DESCRIPTORS) warnOnce('EDGEWISE_ZMQ_IPC_DESCRIPTORS');
  } else if (type.label === Label.GROUP && /^udp:\/\/(?!127\.|localhost:|\[::1\])/.test(address)) {
    warnOnce('EDGEWISE_ZMQ_DISH_UDP');
  }
}

function protectBacklog({ settings, input }: SocketIo, address: string, connects: boolean): void {
  const limited = settings.receiveMark > 0;
  const givesUp = (settings.given(Z.RECONNECT_IVL) ?? 1) <= 0 || Boolean(settings.given(Z.RECONNECT_STOP));
  const risks = [
    // libzmq stops reading a connection that `handover` has replaced, just as it does one whose queue is full.
    (limited || settings.given(Z.ROUTER_HANDOVER)) &&
      settings.given(Z.HEARTBEAT_IVL) &&
      'EDGEWISE_ZMQ_HEARTBEAT',
    connects && settings.given(Z.IMMEDIATE) && 'EDGEWISE_ZMQ_IMMEDIATE',
    connects && givesUp && 'EDGEWISE_ZMQ_NO_RECONNECT',
  ] as const;
  for (const risk of risks) {
    if (!risk) continue;
    warnOnce(risk);
    input.drainEarly();
  }
  // Most programs on ipc never fall that far behind, so they are told only if they do.
  if (limited && address.startsWith('ipc:')) input.drainEarly(() => warnOnce('EDGEWISE_ZMQ_IPC_BACKLOG'));
}

/** The process's limit on descriptors, where the system shows it, and otherwise NaN. */
function descriptorLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1]);
  } catch {
    return Number.NaN;
  }
}
