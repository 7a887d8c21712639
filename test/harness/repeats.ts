// CI runs the suite again on the other selector, on the other ZeroMQ driver, under a sanitizer and on later releases
// of Node. Each of those runs leaves out the files that cannot tell it from the first. A new file is repeated
// everywhere until it is named here.

/** The files of one folder, given as names with spaces between them. A name with `.stress` is the long form alone. */
const inFolder = (folder, names) => names.split(' ').map((name) => `${folder}/${name}.`);

/** These test JavaScript that lies above descriptors, which other files use in the same way. */
const ABOVE_DESCRIPTORS = [
  ...inFolder('core', 'timer.stress'),
  ...inFolder('evented', 'accounting codec json-lines line-ends take-back tls-checks undeserializable'),
  ...inFolder('evented', 'fanout-model fanout-topics'),
  ...inFolder('examples', 'bridge first-bridge production restart zmq'),
  ...inFolder('zmq', 'send-outcome v5-compat v5-differential'),
];

/** These test what libzmq makes of options and of peers. */
const OF_LIBZMQ = [
  ...inFolder('zmq', 'aborts addresses differential interop libzmq-limits library peer-options security'),
  ...inFolder('zmq', 'system-limits tuning user-id events.stress departures.stress'),
];

/** These test what the kernel or libzmq does, through the same few functions of Node-API as every other file. */
const BELOW_NODE = [
  'macos/',
  ...inFolder('core', 'model ready tcp udp unix-socket timer.stress'),
  ...inFolder(
    'evented',
    'address-options dead-link own-network short-reads socket-options terminal-settings',
  ),
  ...inFolder('examples', 'own-network'),
  ...inFolder('reliability', 'across-hosts'),
  ...inFolder('zmq', 'addressed-sends bridge-peers churn manual-subscriptions peer-changes read-ahead'),
];

/** These test Edgewise's own bookkeeping, and need nothing of Node that the contract suites do not. */
const OWN_LOGIC = [
  ...inFolder(
    'evented',
    'accounting destinations fanout fanout-topics packet-stream raw-socket select take-back',
  ),
  ...inFolder('examples', 'bridge first-bridge poll-echo sockets zmq'),
  ...inFolder('reliability', 'interleavings zmq-interleavings'),
  ...inFolder('zmq', 'bridge joining metadata request stats take-back timeouts v5-differential'),
];

/** These only do for longer what a quick file does. */
const LONGER = [
  ...inFolder('evented', 'bad-endings.stress channel.stress fanout-model.stress'),
  'examples/restart.',
];

/** For each kind of repeat, the files that it leaves out, by the start of their paths. */
const LEFT_OUT = {
  selector: [
    ...ABOVE_DESCRIPTORS,
    ...OF_LIBZMQ,
    ...inFolder('zmq', 'authenticate large-frames lending messages metadata'),
  ],
  driver: ['core/', 'evented/', 'examples/', 'macos/', 'reliability/', 'runtimes/'],
  sanitizer: [
    ...ABOVE_DESCRIPTORS,
    ...inFolder(
      'evented',
      'bad-endings.stress fake-timers fanout from-web rxjs select stream-adapters ticks',
    ),
    ...inFolder('evented', 'failures from-node serve stats to-socket'),
    ...inFolder('examples', 'poll-echo proxy-and-client sockets streams threads'),
    ...inFolder('reliability', 'across-hosts fairness inspection'),
    ...inFolder('zmq', 'differential fake-timers interop joining stats timeouts wrap'),
  ],
  node: [...OF_LIBZMQ, ...BELOW_NODE, ...LONGER, ...OWN_LOGIC],
};

/** Takes a path from the test folder. */
export function canTell(repeat, file) {
  if (!Object.hasOwn(LEFT_OUT, repeat))
    throw new Error(`The repeats are ${Object.keys(LEFT_OUT).join(', ')}`);
  return !LEFT_OUT[repeat].some((start) => file.startsWith(start));
}
