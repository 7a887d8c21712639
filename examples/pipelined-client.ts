// A client of a server that answers each line with a line. It sends requests without waiting for replies, and
// connects again when the connection is lost. Usage: pipelined-client.ts <port> <request>...
import { setTimeout as sleep } from 'node:timers/promises';
import { type Framed, lines, TcpStream } from '@edgewise/evented';

const ATTEMPTS = 8;
const [port, ...requests] = process.argv.slice(2);

let connection: Promise<Framed<string>> | undefined;

async function connect(delay: number): Promise<Framed<string>> {
  await sleep(delay);
  return (await TcpStream.connect({ port: Number(port), noDelay: true }, { timeout: 5000 })).framed(lines());
}

// A request whose reply is lost is sent again, so it must be safe to repeat.
async function request(line: string, attempt = 0): Promise<string> {
  connection ??= connect(attempt === 0 ? 0 : 25 * 2 ** attempt);
  const used = connection;
  let client: Framed<string> | undefined;
  try {
    client = await used;
    // Sends and receives are each served in call order, which is all that pairs a reply with its request.
    const [, reply] = await Promise.all([client.send(line), client.receive({ timeout: 5000 })]);
    return reply;
  } catch (error) {
    // After a timeout too, or the late reply would go to the next request.
    client?.close();
    if (connection === used) connection = undefined;
    if (attempt + 1 === ATTEMPTS) throw error;
    return request(line, attempt + 1);
  }
}

for (const reply of await Promise.all(requests.map((line) => request(line)))) console.log(reply);
(await connection)?.close();
