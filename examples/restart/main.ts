// Holds a port open while the server behind it is replaced. SIGHUP starts the server's code anew, and SIGINT or
// SIGTERM stops it. Usage: main.ts [port]
import { type ChildProcess, fork } from 'node:child_process';
import { type IpAddress, Socket } from '@edgewise/core';
import { signals } from '@edgewise/evented';

// This process never accepts. Connections wait in the socket's backlog for whichever server does.
using listener = Socket.listen({ port: Number(process.argv[2] ?? 0) });
using commands = signals('SIGHUP', 'SIGINT', 'SIGTERM');
let current: ChildProcess | undefined;

/** Resolves to a server that is accepting, or to undefined if it exits first. */
function startServer(): Promise<ChildProcess | undefined> {
  const server = fork(new URL('./server.ts', import.meta.url), { stdio: [0, 1, 2, listener.fd, 'ipc'] });
  return new Promise((resolve) => {
    server.once('message', () => resolve(server));
    server.once('exit', (code) => {
      // With no server, clients would wait in the backlog for ever.
      if (server === current) process.exit(code ?? 1);
      resolve(undefined);
    });
  });
}

function replaceServer(next: ChildProcess | undefined): void {
  const previous = current;
  current = next;
  if (previous?.connected) previous.disconnect();
}

current = await startServer();
if (!current) process.exit(1);
console.log(`listening on port ${(listener.localAddress as IpAddress).port}`);

for await (const signal of commands) {
  if (signal !== 'SIGHUP') break;
  const next = await startServer();
  if (next) replaceServer(next);
  console.log(next ? `restarted as ${next.pid}` : 'the new server failed, so the old one goes on');
}
replaceServer(undefined);
