import { type HostPort, Socket, type Wait, WOULD_BLOCK } from '@edgewise/core';
import { clearTimeout, setTimeout } from '@edgewise/core/internal';
import { OWN_SOCKET, PollEvented } from '../../poll-evented.js';
import { spend } from '../../reactor/budget.js';
import { isUnusableAddress } from '../ip/bind.js';
import { checkEndpoint, isIpv6, type LookupOptions, lookupOf, resolveHost } from '../ip/names.js';
import { bounded } from '../socket/bounded.js';

// An address that drops packets takes minutes to fail. After this long the next is tried beside it, which
// is the delay that RFC 8305 recommends.
const HEAD_START_MS = 250;

/** Connects over TCP to the first address of a host that answers. `prepare` sees each socket beforehand. */
export async function dial(
  address: HostPort,
  options: Wait & LookupOptions,
  prepare: (socket: Socket) => void,
): Promise<Socket> {
  const { host, port } = checkEndpoint(address, 'remote');
  const lookup = lookupOf(options);
  const sockets: Socket[] = [];
  let winner: Socket | undefined;
  let timer: NodeJS.Timeout | undefined;
  let over = false;

  async function connect(to: string): Promise<Socket> {
    const socket = Socket.create(isIpv6(to) ? 'IPv6' : 'IPv4');
    sockets.push(socket);
    prepare(socket);
    socket.connect({ host: to, port });
    // On loopback the handshake is over within the call, which spares a registration (row serve-proxy).
    if (spend() && socket.finishConnect()) return socket;
    const io = new PollEvented(socket, OWN_SOCKET);
    await io.writeWith(() => socket.finishConnect() || WOULD_BLOCK).finally(() => io.deregister());
    return socket;
  }

  const firstToConnect = (hosts: string[]) =>
    new Promise<Socket>((resolve, reject) => {
      const errors: Error[] = [];
      let started = 0;
      let failed = 0;
      const startNext = () => {
        clearTimeout(timer);
        if (over || started === hosts.length) return;
        const index = started++;
        if (started < hosts.length) timer = setTimeout(startNext, HEAD_START_MS);
        connect(hosts[index]).then(resolve, (error) => {
          errors[index] = error;
          if (++failed === hosts.length) reject(combine(errors));
          else startNext();
        });
      };
      startNext();
    });

  try {
    winner = await bounded<Socket>('connect', { host, port }, options, () =>
      resolveHost(host, lookup).then(firstToConnect),
    );
    return winner;
  } finally {
    over = true;
    clearTimeout(timer);
    for (const socket of sockets) if (socket !== winner) socket.close();
  }
}

/**
 * Makes one error of the failures of all the addresses. Its `code` and other fields are those of the first address
 * that this host could use at all.
 */
function combine(errors: Error[]): Error {
  if (errors.length === 1) return errors[0];
  const telling = errors.find((error) => !isUnusableAddress(error)) ?? errors[0];
  return Object.assign(new AggregateError(errors, errors.map(({ message }) => message).join('; ')), telling);
}
