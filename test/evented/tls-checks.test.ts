import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { BlockList } from 'node:net';
import tls from 'node:tls';
import { TcpListener } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { suite } from '../harness/suite.ts';
import { certificates, listen, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { unlessIpv6 } from './socket-fixtures.ts';
import { carriers, secure, tlsPair } from './tls-fixtures.ts';

const all = suite('TLS options and sessions');
const test = (name, body) => all(name, body, { skip: unlessOpenssl });
const { ca, server, expired, client, stranger } = unlessOpenssl ? {} : certificates();
const mutual = { ...server, ca, requestCert: true };
const NO_CERTIFICATE = 'ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE';

/** Runs `body` with the clock a week on, when the certificates have expired. OpenSSL keeps the real time. */
async function aWeekLater(body) {
  const { now } = Date;
  Date.now = () => now() + 7 * 24 * 3600_000;
  try {
    return await body();
  } finally {
    Date.now = now;
  }
}

/** A node:tls client of `accept`. Gives the server's stream or error, the client's session, and whether it resumed. */
async function visit(context, serverOptions, clientOptions = {}) {
  const listener = context.use(await TcpListener.bind());
  const socket = tls.connect({ ...listener.localAddress, servername: 'localhost', ca, ...clientOptions });
  const outcome = {};
  socket.on('session', (session) => Object.assign(outcome, { session }));
  socket.on('secureConnect', () => Object.assign(outcome, { resumed: socket.isSessionReused() }));
  const closed = new Promise((resolve) =>
    socket
      .on('error', () => {})
      .on('close', resolve)
      .resume(),
  );
  try {
    outcome.stream = context.use(await TlsStream.accept(await listener.accept(), serverOptions));
    await outcome.stream.end('bye');
  } catch (error) {
    outcome.error = error;
  }
  await closed;
  return outcome;
}

/** Starts a node:tls server. Gives a function that connects to it, and says whether the server resumed. */
async function nodeServer(context, options = server) {
  const report = (socket) => socket.on('error', () => {}).end(String(socket.isSessionReused()));
  const port = await listen(context, tls.createServer(options, report));
  const connect = async (more = {}) => {
    const stream = context.use(await TlsStream.connect({ host: '127.0.0.1', port, ca, ...more }));
    return { stream, resumed: String(await stream.readToEnd()) === 'true' };
  };
  return Object.assign(connect, { port });
}

/** Counts the secure contexts that are made until the test ends. */
function countLoads({ defer }) {
  const { createSecureContext } = tls;
  const loads = { count: 0 };
  tls.createSecureContext = (options) => {
    loads.count++;
    return createSecureContext(options);
  };
  defer(() => Object.assign(tls, { createSecureContext }));
  return loads;
}

test('one server does all the pending handshakes whose options hold the same bytes', async (context) => {
  const loads = countLoads(context);
  for (let i = 0; i < 5; i++) {
    const options = {
      key: [{ pem: Buffer.from(server.key) }],
      cert: new Uint8Array(server.cert),
      sessionTimeout: 77,
    };
    TlsStream.accept((await tcpPair(context))[1], options).catch(() => {});
  }
  assert.equal(loads.count, 1);
});

test('uses a certificate that was written over the bytes of the old one', async (context) => {
  const padded = (pem) => Buffer.from(String(pem).padEnd(2000, '\n'));
  const options = { key: padded(expired.key), cert: padded(expired.cert) };
  await assert.rejects(tlsPair(context, {}, options), { code: 'CERT_HAS_EXPIRED' });
  for (const name of ['key', 'cert']) padded(server[name]).copy(options[name]);
  assert.ok((await tlsPair(context, {}, options))[0].authorized);
});

test('finds an option in a getter, a prototype or a Proxy', async (context) => {
  class Settings {
    key = server.key;
    cert = server.cert;
    get requestCert() {
      return true;
    }
  }
  const proxy = new Proxy({}, { get: (_, name) => mutual[name] });
  for (const options of [new Settings(), Object.create(mutual), proxy])
    assert.equal((await visit(context, options)).error?.code, NO_CERTIFICATE);

  const { port } = await nodeServer(context);
  class Pinned {
    port = port;
    ca = ca;
    checkServerIdentity() {
      throw new Error('not pinned');
    }
  }
  await assert.rejects(TlsStream.connect(new Pinned()), /not pinned/);
});

test('refuses an option that it would otherwise lose', async (context) => {
  const [, far] = await tcpPair(context);
  for (const [options, wait, message] of [
    [{ ...mutual, requestCert: 1 }, {}, /requestCert/],
    [server, { requestCert: true }, /requestCert/],
    [{ ...server, blockList: {} }, {}, /blockList/],
  ])
    await assert.rejects(TlsStream.accept(far, options, wait), { name: 'TypeError', message });
  assert.equal(far.closed, false);
});

test('applies a blockList on both sides, and lets other peers in', async (context) => {
  const [others, blockList] = [new BlockList(), new BlockList()];
  others.addAddress('127.0.0.2');
  blockList.addAddress('127.0.0.1');
  const blocked = { code: 'ERR_IP_BLOCKED' };
  await tlsPair(context, { blockList: others }, { ...server, blockList: others });
  const [near, far] = await tcpPair(context);
  await assert.rejects(TlsStream.accept(far, { ...server, blockList }), blocked);
  await assert.rejects(near.read(), { code: 'ECONNRESET' });
  await assert.rejects(TlsStream.upgrade((await tcpPair(context))[0], { blockList }), blocked);

  const connect = await nodeServer(context);
  const byName = { host: 'localhost', lookup: (_name, _asked, done) => done(null, '127.0.0.1') };
  for (const where of [{}, byName]) {
    await assert.rejects(connect({ ...where, blockList }), blocked);
    await connect({ ...where, blockList: others });
  }
});

test('passes on the options of the lookup and of TCP', async (context) => {
  const lookup = (_name, asked, done) => done(new Error(JSON.stringify(asked)));
  await assert.rejects(TlsStream.connect({ port: 1, family: 4, hints: 32, lookup }), /"family":4,"hints":32/);
  const pair = await tcpPair(context, {});
  await secure(context, pair, {}, { ...server, noDelay: true, keepAlive: true, keepAliveInitialDelay: 7000 });
  assert.deepEqual([pair[1].noDelay, pair[1].keepAlive, pair[1].keepAliveDelay], [true, true, 7000]);
});

for (const [name, connect] of Object.entries(carriers)) {
  test(`over ${name}, a refused client reads a failure`, async (context) => {
    const [near, far] = await connect(context);
    const talk = async () => context.use(await TlsStream.upgrade(near, { ca, ...stranger })).read();
    await Promise.all([
      assert.rejects(TlsStream.accept(far, mutual), { code: 'DEPTH_ZERO_SELF_SIGNED_CERT' }),
      assert.rejects(talk(), { code: /^ERR_SSL_/ }),
    ]);
  });
}

for (const maxVersion of ['TLSv1.2', 'TLSv1.3']) {
  test(`a client resumes in ${maxVersion}, and still shows the server's certificate`, async (context) => {
    const connect = await nodeServer(context, { ...server, maxVersion });
    const first = (await connect()).stream;
    assert.equal(first.protocol, maxVersion);
    assert.match(first.cipher.standardName, /^TLS_.*AES/);
    first.close();
    const { stream, resumed } = await connect({ session: first.session });
    assert.deepEqual([resumed, stream.authorized], [true, true]);
    assert.equal(stream.peerCertificate.fingerprint256, first.peerCertificate.fingerprint256);
    assert.ok((await connect({ session: stream.session })).resumed);
    const socket = tls.connect({ host: '127.0.0.1', port: connect.port, ca, session: first.session });
    assert.equal(String(await once(socket, 'data')), 'true');
  });

  test(`a session spares a server none of the client's checks in ${maxVersion}`, async (context) => {
    const connect = await nodeServer(context, { ...server, maxVersion });
    const { session } = (await connect()).stream;
    const other = { session, servername: 'other.test' };
    await assert.rejects(connect(other), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
    await assert.rejects(connect({ session, ca: stranger.cert }), { code: /UNABLE_TO|SELF_SIGNED/ });
    await assert.rejects(connect({ session, checkServerIdentity: () => new Error('revoked') }), /revoked/);
    assert.equal((await aWeekLater(() => connect({ session }))).resumed, false);
    assert.equal((await connect({ session: session.subarray(0, -1) })).resumed, false);

    for (const failing of [{ servername: 'other.test' }, { ca: stranger.cert }]) {
      const lax = (await connect({ ...failing, rejectUnauthorized: false })).stream;
      await assert.rejects(connect({ ...failing, session: lax.session }));
    }
    const [foreign] = await once(
      tls.connect({ host: '127.0.0.1', port: connect.port, ca }).resume(),
      'session',
    );
    await assert.rejects(connect({ ...other, session: foreign }), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
  });

  test(`a session spares a client none of the server's checks in ${maxVersion}`, async (context) => {
    const strict = { ...mutual, maxVersion, ticketKeys: randomBytes(48) };
    const lax = { ...strict, rejectUnauthorized: false };
    const anonymous = { session: (await visit(context, lax)).session };
    const again = await visit(context, lax, anonymous);
    assert.deepEqual([again.resumed, again.stream.authorized], [true, false]);
    assert.equal((await visit(context, strict, anonymous)).error?.code, NO_CERTIFICATE);

    const known = { session: (await visit(context, strict, client)).session };
    const { resumed, stream } = await visit(context, strict, known);
    assert.deepEqual([resumed, stream.authorized, stream.peerCertificate.subject.CN], [true, true, 'client']);
    assert.equal((await visit(context, { ...strict, ca: stranger.cert }, known)).error?.code, NO_CERTIFICATE);
    assert.equal((await aWeekLater(() => visit(context, strict, known))).error?.code, 'CERT_HAS_EXPIRED');

    const named = { ...strict, SNICallback: (_name, done) => done(null) };
    const { session } = await visit(context, named, client);
    assert.equal((await visit(context, named, { session })).error?.code, NO_CERTIFICATE);
  });
}

test("a client's later connection sees changed authorities and changed defaults", async (context) => {
  const connect = await nodeServer(context);
  const trusted = Buffer.from(ca);
  await connect({ ca: trusted });
  const { DEFAULT_MAX_VERSION } = tls;
  try {
    tls.DEFAULT_MAX_VERSION = 'TLSv1.2';
    assert.equal((await connect({ ca: trusted })).stream.protocol, 'TLSv1.2');
  } finally {
    tls.DEFAULT_MAX_VERSION = DEFAULT_MAX_VERSION;
  }
  assert.equal((await connect({ ca: trusted })).stream.protocol, 'TLSv1.3');
  trusted.fill(' ');
  await assert.rejects(connect({ ca: trusted }), /certificate/);
});

test('a blockList takes IPv6, passes on a failed lookup, and is refused where it cannot apply', async (context) => {
  const blockList = new BlockList();
  blockList.addAddress('::1', 'ipv6');
  const { port } = await nodeServer(context);
  await assert.rejects(TlsStream.connect({ host: '::1', port, blockList }), { code: 'ERR_IP_BLOCKED' });
  const lookup = (_name, _asked, done) => done(new Error('no such name'));
  await assert.rejects(TlsStream.connect({ port, blockList, lookup }), /no such name/);
  const [near] = await carriers['a Node stream'](context);
  await assert.rejects(TlsStream.upgrade(near, { blockList }), { name: 'TypeError', message: /blockList/ });
  assert.equal(near.closed, false);
});

test('refuses a closed stream and the option socket, and takes anything thrown for a refusal', async (context) => {
  const connect = await nodeServer(context);
  const [near] = await tcpPair(context);
  await assert.rejects(connect({ socket: near }), { name: 'TypeError', message: /TlsStream.upgrade/ });
  near.close();
  await assert.rejects(TlsStream.upgrade(near), { code: 'EBADF' });
  const checkServerIdentity = () => {
    throw undefined;
  };
  await assert.rejects(connect({ checkServerIdentity }), /checkServerIdentity threw/);
});

test('connects from a localPort that is given alone', async (context) => {
  for (const host of unlessIpv6 ? ['127.0.0.1'] : ['127.0.0.1', '::1']) {
    const listener = context.use(await TcpListener.bind({ host }));
    const { port } = listener.localAddress;
    await assert.rejects(TlsStream.connect({ host, port, localPort: port }), { code: 'EADDRINUSE' });
  }
});

test('a session is tied to its secureContext, may be text, and is ignored if it is damaged', async (context) => {
  const connect = await nodeServer(context);
  const [trusting, other] = [ca, stranger.cert].map((each) => ({
    ca: undefined,
    secureContext: tls.createSecureContext({ ca: each }),
  }));
  const { session } = (await connect(trusting)).stream;
  assert.ok((await connect({ ...trusting, session: session.toString('latin1') })).resumed);
  await assert.rejects(connect({ ...other, session }), { code: /UNABLE_TO|SELF_SIGNED/ });
  const damaged = Buffer.from(session).fill(0, 0, session.length - 8);
  assert.equal((await connect({ ...trusting, session: damaged })).resumed, false);
});

test('keeps 64 sets of options loaded, whether they hold text or bytes', async (context) => {
  const loads = countLoads(context);
  const [closed] = await tcpPair(context);
  closed.close();
  const load = (options) => assert.rejects(TlsStream.accept(closed, options), { code: 'EBADF' });
  const first = { ...server, sessionTimeout: 1000 };
  await load(first);
  await load({ ...first, key: String(server.key) });
  assert.equal(loads.count, 1);
  for (let i = 1; i <= 64; i++) await load({ ...first, sessionTimeout: 1000 + i });
  await load(first);
  assert.equal(loads.count, 66);
});

test('takes lists of authorities and of PFX files', async (context) => {
  const line = 'pkcs12 -export -inkey server.key -in server.pem -passout pass:secret';
  const buf = execFileSync('openssl', line.split(' '), { cwd: certificates().folder });
  const [stream] = await tlsPair(
    context,
    { ca: [stranger.cert, ca] },
    { pfx: [{ buf, passphrase: 'secret' }] },
  );
  assert.ok(stream.authorized);
});

if (process.platform !== 'win32') {
  test('over a Unix socket whose peer has gone, an end succeeds and a write fails', async (context) => {
    const abandoned = async () => {
      const [stream, peer] = await secure(context, await carriers['a Unix socket'](context));
      await peer.write('last');
      await stream.read();
      peer.close();
      return stream;
    };
    await (await abandoned()).end();
    await assert.rejects((await abandoned()).write('late'), { code: 'EPIPE' });
  });
}

all.run();
