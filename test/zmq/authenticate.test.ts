import assert from 'node:assert/strict';
import { authenticate, Context, capability, curveKeyPair, Dealer, Reply, Router } from '@edgewise/zmq';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { PEERS, remote } from './peers/remote.ts';
import { ANY_PORT, isPending, nextEvent, onZeromqDriver, open, text } from './sockets.ts';

const test = suite('zmq authenticate');

const curve = { skip: !capability.curve && 'this libzmq has no CURVE' };
const ZAP = 'inproc://zeromq.zap.01';

const [serverKeys, memberKeys, strangerKeys] = [0, 1, 2].map(() => capability.curve && curveKeyPair());
const curveServer = { curveServer: true, curveSecretKey: serverKeys.secretKey };
const withKeys = ({ publicKey, secretKey }) => ({
  curveServerKey: serverKeys.publicKey,
  curvePublicKey: publicKey,
  curveSecretKey: secretKey,
});
const login = (plainUsername, plainPassword = 'right') => ({ plainUsername, plainPassword });

/** A server in a context of its own, guarded by `decide`. `errors` gathers what `onError` hears. */
async function guarded(context, decide, serverOptions = { plainServer: true }, options = {}) {
  const own = new Context();
  const errors = [];
  const onError = (error) => errors.push(error);
  const authenticator = context.use(authenticate(decide, { context: own, onError, ...options }));
  const server = open(context, Router, { context: own, ...serverOptions });
  const { events } = server;
  await server.bind(ANY_PORT);

  function knock(credentials) {
    const client = open(context, Dealer, credentials);
    client.connect(server.lastEndpoint);
    client.trySend('hello');
    return client;
  }
  /** The ZAP status of the next handshake to end. A refused client's message must not arrive. */
  async function status() {
    for await (const event of events) {
      if (event.type === 'handshake') return text(await server.receive())[1] === 'hello' && 200;
      if (event.type === 'handshake:error:auth') return !server.readable && event.error.status;
    }
  }
  const enter = (credentials) => knock(credentials) && status();
  return { own, authenticator, errors, server, events, knock, status, enter };
}

/** A `decide` that leaves its first decision open. `asked` resolves to the function that makes it. */
function hesitant() {
  let tell = () => {};
  const asked = new Promise((resolve) => {
    tell = resolve;
  });
  const decide = ({ username }) => username !== 'slow' || new Promise(tell);
  return { asked, decide };
}

const MECHANISMS = [
  ['NULL', {}, {}, {}],
  ['PLAIN', { plainServer: true }, login('zoë'), { username: 'zoë', password: 'right' }],
  ['CURVE', curveServer, withKeys(memberKeys), { publicKey: memberKeys.publicKey }],
].filter(([mechanism]) => mechanism !== 'CURVE' || capability.curve);

for (const [name, command, script, skip] of PEERS) {
  const run = async (context) => {
    const openClient = remote(context, command, script);
    for (const [mechanism, serverOptions, credentials, proofs] of MECHANISMS) {
      const seen = [];
      const decide = (client) => seen.push(client) > 1 && 'member';
      const { server, status } = await guarded(context, decide, { ...serverOptions, zapDomain: 'shop' });
      for (const expected of [400, 200]) {
        const client = await openClient('Dealer', credentials);
        await client.connect(server.lastEndpoint);
        if (expected === 200) await client.send(['hello']);
        assert.equal(await status(), expected, mechanism);
      }
      const client = { mechanism, address: '127.0.0.1', domain: 'shop', ...proofs };
      assert.deepEqual(seen, [client, client]);
    }
  };
  test(`refuses and admits a ${name} client by each mechanism`, run, { skip });
}

test(
  'admits the listed CURVE keys and no other',
  async (context) => {
    const names = new Map([[memberKeys.publicKey, 'member']]);
    const { enter } = await guarded(context, ({ publicKey }) => names.get(publicKey), curveServer);
    assert.deepEqual([await enter(withKeys(strangerKeys)), await enter(withKeys(memberKeys))], [400, 200]);
  },
  curve,
);

test('only true and a name admit', async (context) => {
  const failure = new Error('the database is down');
  const cases = [
    [200, () => true],
    [200, async () => 'name'],
    ...[false, undefined, null, ''].map((value) => [400, () => value]),
    ...[1, {}, Buffer.from('name'), 'admin\0x'].map((value) => [500, () => value]),
    [500, () => Promise.reject(failure)],
    [500, () => assert.ifError(failure)],
  ];
  const { enter, errors } = await guarded(context, ({ username }) => cases[username][1]());
  for (const [i, [expected]] of cases.entries())
    assert.equal(await enter(login(`${i}`)), expected, `case ${i}`);
  assert.deepEqual(
    errors.map(({ name }) => name),
    ['TypeError', 'TypeError', 'TypeError', 'RangeError', 'Error', 'AssertionError'],
  );
});

test('a failed decision is a warning by default', async (context) => {
  const output = await runScript(
    context,
    `import { authenticate, Dealer } from '@edgewise/zmq';
    authenticate(() => { throw new Error('the database is down'); });
    const [server, client] = [new Dealer({ zapDomain: 'shop' }), new Dealer()];
    await server.bind('${ANY_PORT}');
    client.connect(server.lastEndpoint);
    server.receive().catch(() => {});
    process.on('warning', ({ message, detail }) => {
      console.log(message, detail);
      // Naming the client here also keeps it from being collected before its handshake.
      for (const socket of [server, client]) socket.close();
    });`,
  );
  assert.match(output, /NULL client at 127.0.0.1 was refused.*the database is down/);
});

test('a slow decision delays no other client', async (context) => {
  const { asked, decide } = hesitant();
  const { knock, enter, status } = await guarded(context, decide, undefined, { timeout: 600_000 });
  knock(login('slow'));
  const finish = await asked;
  assert.equal(await enter(login('quick')), 200);
  finish(true);
  assert.equal(await status(), 200);
});

test('a decision that takes too long refuses, whatever it turns out to be', async (context) => {
  let finish = () => {};
  const decide = ({ username }) => {
    if (username === 'blocking') return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    return new Promise((resolve) => {
      finish = resolve;
    });
  };
  const { enter, errors, server } = await guarded(context, decide, undefined, { timeout: 5 });
  assert.equal(await enter(login('slow')), 500);
  finish(true);
  assert.equal(await enter(login('blocking')), 500);
  assert.equal(await isPending(server.receive()), true);
  assert.deepEqual(
    errors.map(({ code }) => code),
    ['ETIMEDOUT', 'ETIMEDOUT'],
  );
});

test('a client that leaves during its decision harms nothing', async (context) => {
  const { asked, decide } = hesitant();
  const { knock, enter, events } = await guarded(context, decide);
  const client = knock(login('slow'));
  const finish = await asked;
  client.close();
  await nextEvent(events, 'disconnect');
  finish(true);
  assert.equal(await enter(login('next')), 200);
});

test('closing refuses the clients that are waiting', async (context) => {
  const { asked, decide } = hesitant();
  const { knock, status, authenticator, server } = await guarded(context, decide);
  knock(login('slow'));
  const finish = await asked;
  authenticator[Symbol.dispose]();
  finish(true);
  assert.equal(await status(), 500);
  assert.equal(await isPending(server.receive()), true);
});

test('once closed it admits nobody by any mechanism, until another takes over', async (context) => {
  for (const [mechanism, serverOptions, credentials] of MECHANISMS) {
    const { own, authenticator, enter } = await guarded(context, () => true, {
      ...serverOptions,
      zapDomain: 'shop',
    });
    authenticator.close();
    globalThis.gc?.();
    assert.equal(await enter(credentials), 500, mechanism);
    context.use(authenticate(() => true, { context: own }));
    authenticator.close();
    assert.equal(await enter(credentials), 200, mechanism);
  }
});

test('a malformed request is refused without a decision', async (context) => {
  const { own, enter } = await guarded(context, () => true);
  const asker = open(context, Dealer, { context: own });
  asker.connect(ZAP);
  const head = ['', '1.0', '7', 'shop', '127.0.0.1', ''];
  const status = async (request) => {
    await asker.send(request);
    return String((await asker.receive())[3]);
  };
  assert.equal(await status([...head, 'NULL']), '200');
  for (const request of [
    [''],
    head,
    [...head.with(0, 'x'), 'NULL'],
    [...head.with(1, '2.0'), 'NULL'],
    [...head, 'NULL', 'extra'],
    [...head, 'PLAIN', 'name'],
    [...head, 'CURVE'],
    [...head, 'CURVE', 'short'],
    [...head, 'PIGEON'],
  ]) {
    assert.equal(await status(request), '500', String(request));
  }
  assert.equal(await enter(login('name', Buffer.of(0xff))), 500);
});

test("the answer for a peer that has left is not given to that peer's successor", async (context) => {
  const { asked, decide } = hesitant();
  const { own } = await guarded(context, (client) => client.username !== 'successor' && decide(client));
  const asker = open(context, Dealer, { context: own });
  asker.connect(ZAP);
  const ask = (name) => asker.send(['', '1.0', '1', '', '127.0.0.1', '', 'PLAIN', name, '']);
  await ask('slow');
  const finish = await asked;
  await ask('successor');
  assert.equal(String((await asker.receive())[3]), '400');
  finish(true);
  assert.equal(await isPending(asker.receive()), true);
});

test('a second authenticator, or one beside a ZAP handler, is refused and changes nothing', async (context) => {
  const { own, enter } = await guarded(context, () => false);
  const refusal = { code: 'EADDRINUSE', message: /one authenticator/ };
  assert.throws(() => authenticate(() => true, { context: own }), refusal);
  assert.equal(await enter(login('name')), 400);
  const other = new Context();
  await open(context, Reply, { context: other }).bind(ZAP);
  assert.throws(() => authenticate(() => true, { context: other }), refusal);
});

test('a wrong argument is named', () => {
  assert.throws(() => authenticate('yes'), { name: 'TypeError', message: /decide/ });
  for (const options of [{ context: {} }, { timeout: 0 }, { timeout: '1' }, { onError: 1 }])
    assert.throws(() => authenticate(() => true, options), new RegExp(Object.keys(options)[0]));
});

test('neither it nor an open decision keeps the process alive', async (context) => {
  const output = await runScript(
    context,
    `import { authenticate, Dealer } from '@edgewise/zmq';
    const [server, client] = [new Dealer({ zapDomain: 'shop' }), new Dealer()];
    // Naming the client here keeps it from being collected before its handshake.
    const decide = () => new Promise(() => { console.log('asked'); server.unref(); client.unref(); });
    authenticate(decide, { timeout: 600_000 });
    await server.bind('${ANY_PORT}');
    client.connect(server.lastEndpoint);
    server.receive().catch(() => {});`,
  );
  assert.equal(output, 'asked');
});

/** Runs `main`, which can call `inWorker(source)` and `status(address, server?)`, in a process of its own. */
function withWorker(context, main) {
  return runScript(
    context,
    `import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    import { authenticate, Dealer } from '@edgewise/zmq';
    const zmq = JSON.stringify(import.meta.resolve('@edgewise/zmq'));
    const inWorker = (source) => new Worker(new URL('data:text/javascript,' + encodeURIComponent(
      \`import { once } from 'node:events'; import { parentPort } from 'node:worker_threads';
      import { authenticate, Dealer } from \${zmq}; \${source}\`,
    )), { execArgv: [] });
    // zeromq's addon aborts if terminate() finds the worker in one of its calls.
    async function end(worker) {
      worker.postMessage('end');
      await once(worker, 'exit');
    }
    async function status(address, server) {
      const client = new Dealer({ linger: 0 });
      const { events } = server ?? client;
      client.connect(address);
      for await (const { type } of events) {
        if (!type.startsWith('handshake')) continue;
        client.close();
        return type === 'handshake' ? 'admitted' : 'refused';
      }
    }
    ${main}`,
  );
}

test("it guards a worker's sockets, and a worker cannot replace it", async (context) => {
  const output = await withWorker(
    context,
    `let count = 0;
    authenticate(() => count++ > 0);
    const worker = inWorker(\`
      let code;
      try { authenticate(() => true); } catch (error) { code = error.code; }
      const server = new Dealer({ zapDomain: 'shop' });
      await server.bind('${ANY_PORT}');
      parentPort.postMessage([code, server.lastEndpoint]);
      await once(parentPort, 'message');
      server.close();\`);
    const [[code, address]] = await once(worker, 'message');
    console.log(code, await status(address), await status(address));
    await end(worker);`,
  );
  assert.equal(output, 'EADDRINUSE refused admitted');
});

test('it works in a worker, after whose end zapEnforceDomain keeps a server shut', async (context) => {
  const output = await withWorker(
    context,
    `const worker = inWorker("authenticate(() => true); parentPort.once('message', () => {}).postMessage(0);");
    await once(worker, 'message');
    const server = new Dealer({ zapDomain: 'shop', zapEnforceDomain: true });
    server.events;
    await server.bind('${ANY_PORT}');
    const before = await status(server.lastEndpoint, server);
    await end(worker);
    console.log(before, await status(server.lastEndpoint, server));`,
  );
  assert.equal(output, 'admitted refused');
});

test(
  "after its worker's end every client is refused, until another thread authenticates",
  async (context) => {
    const output = await withWorker(
      context,
      `const server = new Dealer({ zapDomain: 'shop' });
      server.events;
      const statuses = [];
      const knock = async () => statuses.push(await status(server.lastEndpoint, server));
      for (const stop of [end, (worker) => worker.terminate()]) {
        const worker = inWorker("authenticate(() => true); parentPort.once('message', () => {}).postMessage(0);");
        await once(worker, 'message');
        if (!server.lastEndpoint) await server.bind('${ANY_PORT}');
        await knock();
        await stop(worker);
        await knock();
      }
      authenticate(() => true);
      await knock();
      console.log(...statuses);`,
    );
    assert.equal(output, 'admitted refused admitted refused admitted');
  },
  { skip: onZeromqDriver && 'on the zeromq driver a socket ends with its worker' },
);

test('what onError throws is uncaught, and the client is still refused', async (context) => {
  const thrown = new Promise((resolve) => process.setUncaughtExceptionCaptureCallback(resolve));
  context.defer(() => process.setUncaughtExceptionCaptureCallback(null));
  const fail = (message) => () => assert.fail(message);
  const { enter } = await guarded(context, fail('decide'), undefined, { onError: fail('onError') });
  assert.equal(await enter(login('anyone')), 500);
  assert.equal((await thrown).message, 'onError');
});

test.run();
