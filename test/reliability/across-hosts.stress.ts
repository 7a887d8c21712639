// A publisher, a bridge and a subscriber, each in a network namespace of its own.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('across hosts');

const PATTERNS = ['feed', 'pipeline', 'request'];

function ip(command) {
  const { status, error, stderr } = spawnSync('ip', command.split(' '), { encoding: 'utf8' });
  assert.equal(status, 0, `ip ${command}: ${error?.message ?? stderr}`);
}

const namespaceOf = (role) => `edgewise-${process.pid}-${role}`;

function whyNot() {
  if (process.platform !== 'linux' || process.getuid() !== 0) return 'needs root on Linux';
  try {
    ip(`netns add ${namespaceOf('probe')}`);
    return ip(`netns delete ${namespaceOf('probe')}`);
  } catch (error) {
    return `needs iproute2 and network namespaces; ${error.message.trim()}`;
  }
}

/** Joins the bridge to each of the others by a link named after that one. */
function buildNetwork({ defer }) {
  for (const role of ['bridge', 'publisher', 'subscriber']) {
    ip(`netns add ${namespaceOf(role)}`);
    defer(() => ip(`netns delete ${namespaceOf(role)}`));
  }
  const bridge = `-n ${namespaceOf('bridge')}`;
  const addresses = { publisher: ['192.0.2.1', '192.0.2.2'], subscriber: ['192.0.2.5', '192.0.2.6'] };
  for (const [role, [near, far]] of Object.entries(addresses)) {
    ip(`${bridge} link add ${role} type veth peer name uplink netns ${namespaceOf(role)}`);
    ip(`${bridge} address add ${near}/30 dev ${role}`);
    ip(`${bridge} link set ${role} up`);
    ip(`-n ${namespaceOf(role)} address add ${far}/30 dev uplink`);
    ip(`-n ${namespaceOf(role)} link set uplink up`);
  }
  return {
    bridgeAddressFor: (role) => addresses[role]?.[0] ?? '',
    setLink: (role, state) => ip(`${bridge} link set ${role} ${state}`),
  };
}

test(
  'traffic resumes by itself after a cut link and a restarted bridge, and nothing comes twice',
  async (context) => {
    const { bridgeAddressFor, setLink } = buildNetwork(context);
    const launch = (role) => {
      const program = [process.execPath, 'reliability/programs/host.js', role, bridgeAddressFor(role)];
      return start(context, 'ip', ['netns', 'exec', namespaceOf(role), ...program]);
    };
    const [publisher, bridge, subscriber] = ['publisher', 'bridge', 'subscriber'].map(launch);
    const died = Promise.race([publisher.finished, subscriber.finished]).then(({ stderr }) => stderr);

    let log = '';
    subscriber.child.stdout.on('data', (text) => {
      log += text;
    });
    const seen = (name) =>
      [...log.matchAll(new RegExp(`^${name} (\\d+)\\n`, 'gm'))].map(([, id]) => Number(id));
    /** Waits for this many more lines of each name. */
    async function more(count, names) {
      const targets = names.map((name) => seen(name).length + count);
      while (names.some((name, i) => seen(name).length < targets[i])) {
        assert.equal(
          await Promise.race([once(subscriber.child.stdout, 'data').then(() => {}), died]),
          undefined,
        );
      }
    }

    await more(10, PATTERNS);
    setLink('subscriber', 'down');
    await more(1, ['disconnect']);
    setLink('subscriber', 'up');
    await more(20, PATTERNS);
    // Its connections have lasted, so the pipeline has lost nothing. The feed's was dropped.
    assert.deepEqual(seen('pipeline'), [...seen('pipeline').keys()]);
    assert.ok(seen('feed').some((id, i, ids) => id > ids[i - 1] + 1));

    bridge.child.kill('SIGKILL');
    await Promise.all([bridge.finished, more(1, ['disconnect'])]);
    launch('bridge');
    await more(20, PATTERNS);
    for (const name of PATTERNS) {
      assert.ok(
        seen(name).every((id, i, ids) => i === 0 || id > ids[i - 1]),
        `${name}: ${seen(name)}`,
      );
    }
  },
  { skip: whyNot(), timeout: 60_000 },
);

test.run();
