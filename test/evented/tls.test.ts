import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as turn } from 'node:timers/promises';
import tls from 'node:tls';
import {
  lines,
  serve as serveConnections,
  statsOf,
  TcpListener,
  tunnel,
  UnixListener,
} from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { runScript, start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { certificates, listen, nodePair, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { assertNoLeak, census, streamContracts, unlessLinux } from './socket-fixtures.ts';
import { pattern, TOO_MUCH } from './stream-fixtures.ts';
import { carriers, secure, tlsPair } from './tls-fixtures.ts';

const all = suite('TLS');
const test = (name, body) => all(name, body, { skip: unlessOpenssl });
const { ca, server, expired, client, stranger, folder } = unlessOpenssl ? {} : certificates();
const mutual = { ...server, ca, requestCert: true };

/** A port, and the outcome of the handshake with its first client. */
async function acceptOne({ use }, options) {
  const listener = use(await TcpListener.bind());
  const accepted = listener.accept().then(async (stream) => use(await TlsStream.accept(stream, options)));
  return { port: listener.localAddress.port, accepted };
}

/** Clients of node:tls and openssl. Each sends a line, and resolves to the reply or to what went wrong. */
const clients = {
  async 'node:tls'({ defer }, port, identity) {
    const socket = tls.connect({
      host: '127.0.0.1',
      port,
      ca,
      ALPNProtocols: ['chat'],
      ...certificates()[identity],
    });
    defer(() => socket.destroy());
    socket.write('ping\n');
    return buffer(socket).then(String, String);
  },
  async openssl(context, port, identity) {
    const own = identity ? ` -cert ${identity}.pem -key ${identity}.key` : '';
    const line = `s_client -connect 127.0.0.1:${port} -CAfile ca.pem -verify_return_error -alpn chat -quiet${own}`;
    const { child, finished } = start(context, 'openssl', line.split(' '), { cwd: folder });
    child.stdin.end('ping\n');
    const { code, stdout, stderr } = await finished;
    return code === 0 ? stdout : stderr;
  },
};

/** Servers of node:tls and openssl, which reverse a line. Each resolves to its port. */
const servers = {
  'node:tls'(context, identity, needsCertificate = false) {
    const options = {
      ...certificates()[identity],
      ca,
      requestCert: needsCertificate,
      ALPNProtocols: ['chat'],
    };
    const reverse = (socket) =>
      socket
        .on('error', () => {})
        .once('data', (line) => socket.write(`${line.subarray(0, -1).reverse()}\n`));
    return listen(context, tls.createServer(options, reverse));
  },
  async openssl(context, identity, needsCertificate = false) {
    const checks = needsCertificate ? ' -CAfile ca.pem -Verify 1' : '';
    const line = `s_server -accept 127.0.0.1:0 -cert ${identity}.pem -key ${identity}.key -alpn chat -rev${checks}`;
    const { printed } = start(context, 'openssl', line.split(' '), { cwd: folder });
    return Number((await printed(/ACCEPT .*:(\d+)\n/))[1]);
  },
};

streamContracts(test, 'a TlsStream', async (context) => {
  const pair = await tcpPair(context);
  for (const stream of pair) stream.sendBufferSize = 65_536;
  return secure(context, pair);
});

for (const [peer, serve] of Object.entries(servers)) {
  test(`connects to ${peer}, and shows ALPN and the certificate`, async (context) => {
    const port = await serve(context, 'server', true);
    const stream = context.use(
      await TlsStream.connect({ port, ca, ...client, ALPNProtocols: ['h2', 'chat'] }),
    );
    const framed = stream.framed(lines());
    await framed.send('ping');
    assert.equal(await framed.receive(), 'gnip');
    stream.close();
    const { alpnProtocol, authorized, peerCertificate, peerAddress } = stream;
    assert.deepEqual(
      [alpnProtocol, authorized, peerCertificate.subject.CN, peerAddress.port],
      ['chat', true, 'localhost', port],
    );
  });

  test(`refuses ${peer} with a wrong name, an expired certificate or an unknown issuer`, async (context) => {
    for (const [identity, options, code] of [
      ['server', { ca, servername: 'other.test' }, 'ERR_TLS_CERT_ALTNAME_INVALID'],
      ['expired', { ca, rejectUnauthorized: undefined, checkServerIdentity: undefined }, 'CERT_HAS_EXPIRED'],
      ['stranger', {}, 'DEPTH_ZERO_SELF_SIGNED_CERT'],
    ]) {
      const port = await serve(context, identity);
      await assert.rejects(TlsStream.connect({ host: '127.0.0.1', port, ...options }), { code });
    }
  });

  test(`hears that ${peer} misses a client certificate`, async (context) => {
    const port = await serve(context, 'server', true);
    // In TLS 1.3 the client is done before the server has checked it.
    const talk = async () => context.use(await TlsStream.connect({ port, ca })).read();
    await assert.rejects(talk(), { code: /CERTIFICATE_REQUIRED/ });
  });
}

for (const [peer, call] of Object.entries(clients)) {
  test(`accepts ${peer}, and ends TLS on disposal`, async (context) => {
    const { port, accepted } = await acceptOne(context, { ...mutual, ALPNProtocols: ['chat'] });
    const reply = call(context, port, 'client');
    const stream = await accepted;
    assert.deepEqual(
      [stream.alpnProtocol, stream.authorized, stream.peerCertificate.subject.CN],
      ['chat', true, 'client'],
    );
    assert.equal(await stream.framed(lines()).receive(), 'ping');
    void stream.write('pong\n');
    await stream[Symbol.asyncDispose]();
    assert.equal(await reply, 'pong\n');
  });

  test(`refuses ${peer} with a missing, expired or unknown client certificate`, async (context) => {
    for (const [identity, code] of [
      [undefined, 'ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE'],
      ['expired', 'CERT_HAS_EXPIRED'],
      ['stranger', 'DEPTH_ZERO_SELF_SIGNED_CERT'],
    ]) {
      const { port, accepted } = await acceptOne(context, mutual);
      await Promise.all([assert.rejects(accepted, { code }), call(context, port, identity)]);
    }
  });
}

test('checks the host when there is no servername', async (context) => {
  await assert.rejects(tlsPair(context, { host: '127.0.0.2' }), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
  const [, accepted] = await tlsPair(context, { host: 'localhost' });
  assert.deepEqual(
    [accepted.servername, accepted.peerCertificate, accepted.alpnProtocol],
    ['localhost', undefined, undefined],
  );
});

test('shows a failed check that it was told to let pass', async (context) => {
  const lax = { rejectUnauthorized: false };
  const pair = await tlsPair(context, { ...stranger, ...lax }, { ...mutual, ...expired, ...lax });
  assert.deepEqual(
    pair.map(({ authorized, authorizationError }) => [authorized, authorizationError]),
    [
      [false, 'CERT_HAS_EXPIRED'],
      [false, 'DEPTH_ZERO_SELF_SIGNED_CERT'],
    ],
  );
});

test('gives each of many concurrent handshakes its own outcome', async (context) => {
  const pairs = [];
  for (let i = 0; i < 8; i++) pairs.push(await tcpPair(context));
  const outcomes = pairs.map(([, far]) =>
    TlsStream.accept(far, { ...mutual })
      .then((stream) => context.use(stream).read())
      .then(String, ({ code }) => code),
  );
  for (const [i, [near]] of [...pairs.entries()].reverse()) {
    const stream = context.use(await TlsStream.upgrade(near, { ca, ...(i % 2 ? client : expired) }));
    if (i % 2) await stream.write(String(i));
  }
  assert.deepEqual(
    await Promise.all(outcomes),
    pairs.map((_, i) => (i % 2 ? String(i) : 'CERT_HAS_EXPIRED')),
  );
});

test('uses a certificate that was replaced in the same options', async (context) => {
  const options = { ...expired };
  await assert.rejects(tlsPair(context, {}, options), { code: 'CERT_HAS_EXPIRED' });
  assert.ok((await tlsPair(context, {}, Object.assign(options, server)))[0].authorized);
});

for (const maxVersion of ['TLSv1.2', 'TLSv1.3']) {
  test(`half-closes, and keeps what is unread after both ends, in ${maxVersion}`, async (context) => {
    const [near, far] = await tlsPair(context, { maxVersion });
    const [question] = await Promise.all([far.readToEnd(), near.end(pattern(TOO_MUCH))]);
    await far.end(question.subarray(0, 100_000));
    far.close();
    for (let i = 0; i < 10; i++) await turn();
    assert.ok((await near.readToEnd()).equals(pattern(100_000)));
  });
}

test('runs over a Unix socket, and inside TLS', async (context) => {
  const path = join(temporaryFolder(context), 'socket');
  const listener = context.use(await UnixListener.bind({ path }));
  const outer = await Promise.all([
    TlsStream.connect({ path, ca }),
    listener.accept().then((stream) => TlsStream.accept(stream, server)),
  ]);
  const [near, far] = await secure(context, outer);
  await near.end('twice');
  assert.equal(String(await far.readToEnd()), 'twice');
});

test('reports a reset and a corrupt record, after the bytes before them', async (context) => {
  for (const [spoil, code] of [
    [(raw) => raw.reset(), 'ECONNRESET'],
    [(raw) => raw.write(Buffer.concat([Buffer.of(23, 3, 3, 0, 32), Buffer.alloc(32)])), /^ERR_SSL_/],
  ]) {
    const pair = await tcpPair(context);
    const [near, far] = await secure(context, pair);
    await near.write('before');
    await spoil(pair[0]);
    await assert.rejects(far.readToEnd(), { code });
    assert.equal(String(await far.read()), 'before');
  }
});

test('fails writes to a peer that has left, whose last words can still be read', async (context) => {
  const pair = await tcpPair(context);
  const [near, far] = await secure(context, pair);
  await far.end(pattern(200_000));
  await near.readExact(1);
  pair[1].reset();
  await assert.rejects(near.write(Buffer.alloc(TOO_MUCH)), { code: /EPIPE|ECONNRESET/ });
  assert.ok((await near.readExact(60_000)).equals(pattern(60_001).subarray(1)));
});

test('closing with input unread keeps what end() wrote', async (context) => {
  const [near, far] = await tlsPair(context);
  near.write(Buffer.alloc(TOO_MUCH)).catch(() => {});
  const answering = far.end(pattern(TOO_MUCH)).then(() => far.close());
  const [answer] = await Promise.all([near.readToEnd(), answering]);
  assert.ok(answer.equals(pattern(TOO_MUCH)));
});

test('on disposal gives up on a peer that has stalled', async (context) => {
  const [near] = await tlsPair(context);
  near.disposeTimeout = 50;
  const refused = assert.rejects(near.write(Buffer.alloc(16 * TOO_MUCH)), /disposeTimeout/);
  await Promise.all([near[Symbol.asyncDispose](), refused]);
  assert.ok(near.closed);
});

test('begins the handshake after the plain writes that are pending', async (context) => {
  const [near, far] = await tcpPair(context);
  near.sendBufferSize = 65_536;
  void near.write(pattern(TOO_MUCH));
  const upgrading = TlsStream.upgrade(near, { ca });
  assert.ok((await far.readExact(TOO_MUCH)).equals(pattern(TOO_MUCH)));
  (await Promise.all([upgrading, TlsStream.accept(far, server)])).map(context.use);
});

test('gives the handshake a hello that was read ahead', async (context) => {
  const [near, far] = await tcpPair(context);
  void near.write('STARTTLS\n');
  const upgrading = TlsStream.upgrade(near, { ca });
  await far.readExact(1);
  while ((await far.peek()).length < 100) await turn();
  assert.equal(await far.framed(lines()).receive(), 'TARTTLS');
  const accepted = context.use(await TlsStream.accept(far, server));
  await context.use(await upgrading).end('secret');
  assert.equal(String(await accepted.readToEnd()), 'secret');
});

for (const [side, begin] of [
  ['server', (stream) => TlsStream.accept(stream, server)],
  ['client', (stream) => TlsStream.upgrade(stream, { ca })],
]) {
  test(`the ${side} fails on plain text that was read ahead, and never hands it out`, async (context) => {
    const [peer, stream] = await tcpPair(context);
    await peer.write('STARTTLS\ninjected command\n');
    await stream.framed(lines()).receive();
    await assert.rejects(begin(stream), { code: /^ERR_SSL_/ });
    assert.ok(stream.closed);
  });

  test(`the ${side} fails at once when its peer leaves`, async (context) => {
    const [peer, stream] = await tcpPair(context);
    await peer.end();
    await assert.rejects(begin(stream), { code: 'ECONNRESET', message: /handshake/ });
  });
}

test('cancels a handshake with a silent peer, and leaves nothing open', async (context) => {
  const listener = context.use(await TcpListener.bind());
  const { port } = listener.localAddress;
  const before = census();
  const controller = new AbortController();
  const connecting = TlsStream.connect({ port, ca }, controller);
  const silent = context.use(await listener.accept());
  await silent.read();
  controller.abort(new Error('stop'));
  await assert.rejects(connecting, /stop/);
  assert.equal(await silent.read(), null);
  silent.close();
  await assert.rejects(TlsStream.connect({ port, ca, timeout: 20 }), { code: 'ETIMEDOUT' });
  assertNoLeak({ sources: before.sources });
  for (const [options, wait] of [[{ handshakeTimeout: 1 }], [{}, { timeout: 1 }]]) {
    const [peer, stream] = await tcpPair(context);
    await assert.rejects(TlsStream.accept(stream, { ...server, ...options }, wait), { code: 'ETIMEDOUT' });
    assert.equal(await peer.read(), null);
  }
});

test('lets go of the signal once the handshake is done', async (context) => {
  const controller = new AbortController();
  const { signal } = controller;
  const [near, far] = await tlsPair(context, { signal }, { ...server, signal });
  assert.equal(getEventListeners(signal, 'abort').length, 0);
  controller.abort();
  await near.end('open');
  assert.equal(String(await far.readToEnd()), 'open');
});

test('refuses bad input, and leaves the stream as it was', async (context) => {
  const [near, far] = await tcpPair(context);
  await assert.rejects(TlsStream.accept({}, server), { name: 'TypeError', message: /"stream"/ });
  await assert.rejects(TlsStream.accept(far), { name: 'TypeError', message: /"options"/ });
  await assert.rejects(TlsStream.accept(far, { ...server, key: client.key }), /mismatch/);
  await assert.rejects(TlsStream.accept(far, { ...server, handshakeTimeout: -1 }), RangeError);
  await assert.rejects(
    TlsStream.accept(far, { secureContext: tls.createSecureContext(server) }),
    /secureContext/,
  );
  await assert.rejects(TlsStream.upgrade(near, { servername: 7 }), /servername/);
  await assert.rejects(TlsStream.upgrade(near, {}, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  await assert.rejects(TlsStream.connect({ ca }), /"port"/);
  const pending = far.read();
  await assert.rejects(TlsStream.accept(far, server), { code: 'EBUSY' });
  await near.write('plain');
  assert.equal(String(await pending), 'plain');
  await secure(context, [near, far]);
});

for (const [name, connect] of Object.entries(carriers)) {
  test(`over ${name}, both sides end in turn, and every byte is counted`, async (context) => {
    const [near, far] = await secure(context, await connect(context));
    const [question] = await Promise.all([far.readToEnd(), near.end(pattern(300_000))]);
    const [answer] = await Promise.all([near.readToEnd(), far.end(question)]);
    assert.ok(answer.equals(pattern(300_000)));
    assert.deepEqual(statsOf(near), { unit: 'bytes', received: 300_000, sent: 300_000, queued: 0 });
  });

  test(`over ${name}, closing the carrier closes the TlsStream, or fails its handshake`, async (context) => {
    const pair = await connect(context);
    const [, far] = await secure(context, pair);
    const next = far[Symbol.asyncIterator]().next();
    pair[1].close();
    assert.deepEqual([(await next).done, far.closed], [true, true]);
    const [, silent] = await connect(context);
    const accepting = TlsStream.accept(silent, server);
    silent.close();
    await assert.rejects(accepting, { code: 'EBADF' });
  });

  test(`over ${name}, a transfer that is cut off does not look complete`, async (context) => {
    const [near, far] = await secure(context, await connect(context));
    await near.write('a part');
    near.abort();
    await assert.rejects(far.readToEnd());
    assert.equal(String(await far.read()), 'a part');
  });
}

test('a failed write leaves readable what only the kernel holds', async (context) => {
  const pair = await tcpPair(context);
  pair[0].receiveBufferSize = 1024 * 1024;
  const [near, far] = await secure(context, pair);
  await near.write('request');
  // Node stops reading at about 140 kB, so the last of these bytes stay in the kernel.
  for (let i = 0; i < 2; i++) await far.write(pattern(90_000));
  while (far.output.peer.undelivered() > 0) await turn();
  pair[1].reset();
  await assert.rejects(near.write(Buffer.alloc(TOO_MUCH)), { code: /EPIPE|ECONNRESET/ });
  await assert.rejects(near.readToEnd(), { code: 'ECONNRESET' });
  assert.equal((await near.readExact(180_000)).length, 180_000);
});

test('transferring one part of a chunk leaves the other parts whole', async (context) => {
  const [near, far] = await tlsPair(context);
  await far.write('firstsecond');
  const [first, second] = [await near.readExact(5), await near.readExact(6)];
  try {
    structuredClone(first, { transfer: [first.buffer] });
  } catch (error) {
    // Node 20 copies instead.
    assert.equal(error.name, 'DataCloneError');
  }
  assert.equal(String(second), 'second');
});

test('ends that finish together all resolve, though each peer then resets', async (context) => {
  const connections = [];
  for (let i = 0; i < 3; i++) {
    const pair = await tcpPair(context);
    connections.push([(await secure(context, pair))[0], pair[1]]);
  }
  const [socket] = await nodePair(context);
  await turn();
  const ended = connections.map(([near]) => near.end());
  // This callback comes just after Node has finished those ends, and before it next polls.
  socket.end(() => {
    for (const [, carrier] of connections) carrier.reset();
  });
  await Promise.all(ended);
});

test('connections whose bytes arrive together are all served, each in order', async (context) => {
  const pairs = await Promise.all(Array.from({ length: 4 }, () => tlsPair(context)));
  const sizes = [1, 16_384, 3, 70_000, 200_000, 2];
  const exchange = async ([near, far]) => {
    for (const size of sizes) {
      const [received] = await Promise.all([near.readExact(size), far.write(pattern(size))]);
      assert.ok(received.equals(pattern(size)));
    }
  };
  await Promise.all(pairs.map(exchange));
});

test('an end that meets a reset does not hide it from the reads', async (context) => {
  const pair = await tcpPair(context);
  const [near, far] = await secure(context, pair);
  await far.write('greeting');
  await near.read();
  pair[1].reset();
  await near.end().catch(() => {});
  await assert.rejects(near.read(), { code: 'ECONNRESET' });
});

test('a client that leaves before its session tickets fails the reads and writes of the server', async (context) => {
  for (const first of ['read', 'write']) {
    const [near, far] = await tcpPair(context);
    const accepting = TlsStream.accept(far, server);
    let flights = 0;
    const wire = new Duplex({
      read: () =>
        void near.read().then(
          (chunk) => wire.push(chunk),
          () => {},
        ),
      writev(entries, done) {
        near.trySend(Buffer.concat(entries.map(({ chunk }) => chunk)));
        if (++flights === 2) near.reset();
        done();
      },
    });
    context.defer(() => wire.destroy());
    tls.connect({ socket: wire, ca }).on('error', () => {});
    const stream = context.use(await accepting);
    await turn();
    await assert.rejects(first === 'read' ? stream.read() : stream.write('late'), { code: 'ECONNRESET' });
  }
});

test('a tunnel hears of a reset that follows the end of TLS', async (context) => {
  const pair = await tcpPair(context);
  const [near, far] = await secure(context, pair);
  const [back, backend] = await tcpPair(context);
  const running = tunnel(far, back);
  await near.end('request');
  await backend.readToEnd();
  pair[0].reset();
  await assert.rejects(running, { code: /EPIPE|ECONNRESET/ });
});

test('serve flushes a TlsStream that its handler has made', async (context) => {
  const listener = context.use(await TcpListener.bind());
  void serveConnections(listener, async (connection) => {
    assert.ok((await TlsStream.accept(connection, server)).trySend(pattern(TOO_MUCH)));
  });
  const stream = context.use(await TlsStream.connect({ ...listener.localAddress, ca }));
  assert.ok((await stream.readToEnd()).equals(pattern(TOO_MUCH)));
});

test('a slow consumer of a fast peer lets timers run', async (context) => {
  const [near, far] = await tlsPair(context);
  near.output.source.socket.setMaxSendFragment(512);
  near.write(Buffer.alloc(4 * TOO_MUCH)).catch(() => {});
  let chunks = 0;
  let most = 0;
  let reading = true;
  const counting = (async () => {
    for (; reading; chunks = 0) {
      await turn();
      most = Math.max(most, chunks);
    }
  })();
  for (let bytes = 0; bytes < 1_000_000; chunks++) {
    bytes += (await far.read()).length;
    for (const until = performance.now() + 0.05; performance.now() < until; );
  }
  reading = false;
  await counting;
  assert.ok(most < 100, `${most} reads in one turn`);
});

test('closes both descriptors of an unreachable stream', async (context) => {
  const listener = context.use(await TcpListener.bind());
  const dropped = listener
    .accept()
    .then(async (connection) => void (await TlsStream.accept(connection, server)));
  const [near] = await Promise.all([TlsStream.connect({ ...listener.localAddress, ca }), dropped]);
  const collecting = setInterval(gc, 10);
  context.defer(() => clearInterval(collecting));
  assert.equal(await context.use(near).read(), null);
});

all(
  'works on when no descriptor is left to give to Node',
  async (context) => {
    const source = `
      import { openSync } from 'node:fs';
      import { UnixStream } from '@edgewise/evented';
      import { TlsStream } from '@edgewise/evented/tls';
      const [key, cert, ca] = ${JSON.stringify([server?.key, server?.cert, ca].map(String))};
      const [a, b] = UnixStream.pair();
      try { for (;;) openSync('/dev/null'); } catch {}
      const [near, far] = await Promise.all([TlsStream.upgrade(a, { ca }), TlsStream.accept(b, { key, cert })]);
      await near.end('through');
      console.log(String(await far.readToEnd()));`;
    const args = ['-c', 'ulimit -n 128; exec "$0" --input-type=module -e "$1"', process.execPath, source];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.equal(stdout, 'through\n', stderr);
  },
  { skip: unlessOpenssl || unlessLinux },
);

test('lets the process exit when nothing waits on it', async (context) => {
  const port = await servers['node:tls'](context, 'server');
  const source = `
    import { TlsStream } from '@edgewise/evented/tls';
    globalThis.stream = await TlsStream.connect({ port: ${port}, ca: ${JSON.stringify(String(ca))} });
    await stream.write('ping\\n');
    console.log(String(await stream.read()));`;
  assert.equal(await runScript(context, source), 'gnip');
});

all('the main entry loads no crypto', async (context) => {
  const source = `
    const loaded = () => process.moduleLoadList.filter((name) => /crypto|tls/.test(name)).length;
    const before = loaded();
    await import('@edgewise/evented');
    const main = loaded() - before;
    await import('@edgewise/evented/tls');
    console.log(main, loaded() > before);`;
  assert.equal(await runScript(context, source), '0 true');
});

all.run();
