import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TcpListener, TcpStream } from '@edgewise/evented';

export const unlessOpenssl = spawnSync('openssl', ['version']).status !== 0 && 'needs openssl';

/** A client and the server's side of its connection. */
export async function tcpPair({ use }, options = { noDelay: true }) {
  const listener = use(await TcpListener.bind({}, options));
  const client = use(await TcpStream.connect(listener.localAddress, options));
  return [client, use(await listener.accept())];
}

/** Reads to the end or an error. Gives the count of bytes, and `'end'` or the error's code. */
export async function readOutcome(stream) {
  let length = 0;
  try {
    for await (const chunk of stream) length += chunk.length;
    return [length, 'end'];
  } catch (error) {
    return [length, error.code];
  }
}

/** Makes one of Node's servers listen until the test ends, and gives its port. */
export async function listen({ use }, server) {
  await once(use(server).listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** A `net.Socket` with default options, and the `TcpStream` at its other end. */
export async function nodePair(context) {
  const server = createServer();
  const accepted = once(server, 'connection');
  const peer = context.use(
    await TcpStream.connect({ port: await listen(context, server) }, { noDelay: true }),
  );
  const [socket] = await accepted;
  context.defer(() => socket.destroy());
  return [socket, peer];
}

let issued: ReturnType<typeof issue> | undefined;

/** An authority `ca`, and `{ key, cert }` for each of `server`, `expired`, `client` and the self-signed `stranger`. */
export function certificates() {
  issued ??= issue();
  return issued;
}

function issue() {
  const folder = mkdtempSync(join(tmpdir(), 'edgewise-'));
  process.once('exit', () => rmSync(folder, { recursive: true }));
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  const read = (name) => ({
    key: readFileSync(join(folder, `${name}.key`)),
    cert: readFileSync(join(folder, `${name}.pem`)),
  });
  const request = (name, subject, kind) => {
    openssl(`ecparam -name prime256v1 -genkey -noout -out ${name}.key`);
    openssl(`req ${kind} -sha256 -key ${name}.key -subj /CN=${subject} -out ${name}.pem`);
    return read(name);
  };
  const sign = (name, subject, days) => {
    request(name, subject, '-new');
    const authority = '-CA ca.pem -CAkey ca.key -CAcreateserial -sha256 -extfile names';
    writeFileSync(
      join(folder, `${name}.pem`),
      openssl(`x509 -req -in ${name}.pem -days ${days} ${authority}`),
    );
    return read(name);
  };
  writeFileSync(join(folder, 'names'), 'subjectAltName=DNS:localhost,IP:127.0.0.1');
  return {
    folder,
    ca: request('ca', 'authority', '-new -x509').cert,
    server: sign('server', 'localhost', 2),
    expired: sign('expired', 'localhost', -1),
    client: sign('client', 'client', 2),
    stranger: request('stranger', 'localhost', '-new -x509'),
  };
}
