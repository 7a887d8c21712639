// Shows a ZeroMQ feed in browsers. Usage: zmq-server-sent-events.ts <publisher's address> [port]
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Subscriber } from '@edgewise/zmq';

const BACKLOG_LIMIT = 1024 * 1024;

// Messages become text nodes, never markup.
const PAGE = `<!doctype html><title>Feed</title><pre id="log"></pre><script>
new EventSource('/events').onmessage = ({ data }) => log.prepend(JSON.parse(data).join(' ') + '\\n');
</script>`;

const clients = new Set<ServerResponse>();
const server = createServer((request, response) => {
  if (request.url !== '/events') {
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(PAGE);
    return;
  }
  response
    .writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
    .flushHeaders();
  clients.add(response.on('close', () => clients.delete(response)));
});
server.listen(Number(process.argv[3] ?? 0), '127.0.0.1', () => {
  console.log(`open http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});

const feed = new Subscriber();
feed.connect(process.argv[2]);
feed.subscribe();

for await (const batch of feed.batches()) {
  // JSON escapes line breaks, with which a message could otherwise forge events of its own.
  const events = batch.map((message) => `data: ${JSON.stringify(message.map(String))}\n\n`).join('');
  for (const client of clients) {
    // One that falls behind is dropped rather than waited for. A browser then connects again by itself.
    if (client.writableLength > BACKLOG_LIMIT) client.destroy();
    else client.write(events);
  }
}
