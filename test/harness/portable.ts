// The part of the suite that runs on Windows, for `npm test` there and for `npm run test:windows`.

export const underWine = process.env.TEST_WINE === '1';

const FILES = {
  core: ['channel', 'event-loop', 'poll', 'ready', 'registration', 'tcp', 'timer', 'udp', 'waker', 'windows'],
  evented: ['channel', 'from-web', 'named-pipe', 'pool', 'tcp', 'tunnel', 'udp'],
  zmq: [
    'bridge',
    'bridge-peers',
    'contract',
    'events',
    'messages',
    'patterns',
    'read-ahead',
    'request',
    'send-outcome',
    'timeouts',
    'waking',
    'wrap',
    'zeromq-driver',
  ],
};

// Tests in those files, by the start of their names, that are skipped for each reason.
const NOT_ON_WINDOWS = {
  'needs /dev/fd': [
    'Waker: is freed with its thread',
    'Pool: replaces a worker that dies',
    'Pool: a start that fails',
  ],
  'needs Unix sockets': [
    'tunnel: delivers the answer',
    'Pool: spreads connections evenly',
    'zmq patterns: Pair talks both ways over ipc',
  ],
  'needs pipes': [
    'tunnel: refuses bad input',
    "Pool: runs a source's handler",
    'channel: wakes the receiver once',
  ],
  'Windows reports no hang-up after an orderly close': ['Poll: an interest in HUP alone'],
};
const NOT_UNDER_WINE = {
  'Wine reports the end only once the data is read': ['Poll: data and the end in one edge'],
  'Wine has no TCP_KEEPIDLE': ['TCP: sets options, and starts connections'],
  'Wine wakes no reader for an ICMP error': ['UDP: an ICMP error does not end a loop'],
  'Wine lets two servers have one name': ['NamedPipe: a name that is taken'],
  "Node's fetch fails under Wine": ['fromWeb: reads the body of a fetch'],
  'too slow under Wine': ['channel: four threads send a million'],
};

/** Takes a path from the test folder. */
export function isPortable(file) {
  const [, folder, name] = file.match(/^(\w+)\/(.*)\.(?:test|stress)\.ts$/) ?? [];
  return FILES[folder]?.includes(name) ?? false;
}

/** Why this platform skips a test, given as `suite: name`, if it does. */
export function platformSkip(test) {
  if (process.platform !== 'win32') return undefined;
  const reasons = Object.entries({ ...NOT_ON_WINDOWS, ...(underWine && NOT_UNDER_WINE) });
  return reasons.find(([, starts]) => starts.some((start) => test.startsWith(start)))?.[0];
}
