// Several processes on one port, over which Linux spreads the connections. Usage: cluster.ts <port> [processes]
import cluster from 'node:cluster';
import { availableParallelism } from 'node:os';
import { serve, TcpListener } from '@edgewise/evented';

const [port, processes = availableParallelism()] = process.argv.slice(2).map(Number);

if (cluster.isPrimary) {
  for (let i = 0; i < processes; i++) cluster.fork();
} else {
  const listener = await TcpListener.bind({ port, reusePort: true });
  console.log(`${process.pid} is listening`);
  await serve(listener, (stream) => stream.end(`hello from ${process.pid}\n`));
}
