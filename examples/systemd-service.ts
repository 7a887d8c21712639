// An echo service that gets its listener from systemd, and tells systemd when it is ready and when it stops.
//
//   echo.socket:   [Socket]  ListenStream=127.0.0.1:7000
//   echo.service:  [Service] Type=notify, and an ExecStart that runs this file
import { serve, TcpListener, UnixDatagram } from '@edgewise/evented';

const { LISTEN_PID, LISTEN_FDS, NOTIFY_SOCKET } = process.env;

async function notify(state: string): Promise<void> {
  if (NOTIFY_SOCKET === undefined) return;
  using socket = UnixDatagram.unbound();
  // systemd writes an abstract name with "@" in place of the NUL.
  await socket.sendTo(state, { path: NOTIFY_SOCKET.replace(/^@/, '\0') }, { timeout: 5000 });
}

// A child inherits these variables, so LISTEN_PID says which process they are meant for.
if (Number(LISTEN_PID) !== process.pid || LISTEN_FDS !== '1')
  throw new Error('Expected a socket from systemd');
using listener = TcpListener.fromFd(3, { owned: true });

const stop = new AbortController();
process.once('SIGTERM', () => stop.abort());
await notify('READY=1');

await serve(listener, (stream) => stream.sendAll(stream), { signal: stop.signal });
// systemd keeps the socket open, so the clients that come from now on wait for the next start.
await notify('STOPPING=1');
