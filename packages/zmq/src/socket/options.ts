// Every option: its name in zeromq, its number in zmq.h, and its type. The properties of the socket classes are made
// from these tables. Their TypeScript types and doc comments are in common-options.ts and in patterns/.
import {
  checkArray,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkObject,
  codeOf,
  rangeError,
  typeError,
} from '@edgewise/core/internal';
import type { OptionKind, OptionValue } from '../driver/driver.js';
import { zmqError } from '../libzmq/errors.js';
import { toName } from '../libzmq/message.js';

interface Traits {
  readonly only?: 'get' | 'set';
  /** The values that the numbers from 0 up stand for. */
  readonly names?: readonly (string | null)[];
  /** The names of the bits from the lowest up. The value is an array of them. */
  readonly bits?: readonly string[];
  /** Whether only a recent libzmq with the draft API has it. */
  readonly draft?: true;
  readonly range?: readonly [min: number, max: number];
}

type Option = readonly [id: number, kind: OptionKind, traits?: Traits];
export type OptionTable = Readonly<Record<string, Option>>;

const GET = { only: 'get' } as const;
const SET = { only: 'set' } as const;
const DRAFT = { draft: true } as const;
const DRAFT_SET = { only: 'set', draft: true } as const;
/** libzmq aborts if it cannot allocate a batch, or fit its greeting into one. */
const BATCH_SIZE = { range: [1024, 2 ** 24], draft: true } as const;
const PRINCIPAL = { names: ['hostBased', 'userName', 'krb5Principal'] };

export const CONTEXT_OPTIONS: OptionTable = {
  blocky: [70, 'Bool'],
  ioThreads: [1, 'Int32'],
  ipv6: [42, 'Bool'],
  maxMessageSize: [5, 'Int32'],
  maxSockets: [2, 'Int32'],
  maxSocketsLimit: [3, 'Int32', GET],
  threadPriority: [3, 'Int32', SET],
  threadSchedulingPolicy: [4, 'Int32', SET],
};

export const COMMON_OPTIONS: OptionTable = {
  affinity: [4, 'Uint64'],
  backlog: [19, 'Int32'],
  connectTimeout: [79, 'Int32'],
  handshakeInterval: [66, 'Int32'],
  heartbeatInterval: [75, 'Int32'],
  heartbeatTimeout: [77, 'Int32'],
  heartbeatTimeToLive: [76, 'Int32'],
  immediate: [39, 'Bool'],
  interface: [92, 'String'],
  inBatchSize: [101, 'Int32', BATCH_SIZE],
  ipv6: [42, 'Bool'],
  lastEndpoint: [32, 'String', GET],
  linger: [17, 'Int32'],
  loopbackFastPath: [94, 'Bool'],
  maxMessageSize: [22, 'Int64'],
  multicastMaxTransportDataUnit: [84, 'Int32'],
  outBatchSize: [102, 'Int32', BATCH_SIZE],
  plainPassword: [46, 'String'],
  plainServer: [44, 'Bool'],
  plainUsername: [45, 'String'],
  rate: [8, 'Int32'],
  reconnectInterval: [18, 'Int32'],
  reconnectMaxInterval: [21, 'Int32'],
  reconnectStop: [
    109,
    'Int32',
    { bits: ['connectionRefused', 'handshakeFailed', 'afterDisconnect'], ...DRAFT },
  ],
  recoveryInterval: [9, 'Int32'],
  securityMechanism: [43, 'Int32', { only: 'get', names: [null, 'plain', 'curve', 'gssapi'] }],
  socksProxy: [68, 'String'],
  tcpAcceptFilter: [38, 'String'],
  tcpKeepalive: [34, 'Int32'],
  tcpKeepaliveCount: [35, 'Int32'],
  tcpKeepaliveIdle: [36, 'Int32'],
  tcpKeepaliveInterval: [37, 'Int32'],
  tcpMaxRetransmitTimeout: [80, 'Int32'],
  threadSafe: [81, 'Bool', GET],
  type: [16, 'Int32', GET],
  typeOfService: [57, 'Uint32'],
  vmciBufferMaxSize: [87, 'Uint64'],
  vmciBufferMinSize: [86, 'Uint64'],
  vmciBufferSize: [85, 'Uint64'],
  vmciConnectTimeout: [88, 'Int32'],
  zapDomain: [55, 'String'],
  zapEnforceDomain: [93, 'Bool'],
};

export const CURVE_OPTIONS: OptionTable = {
  curvePublicKey: [48, 'String'],
  curveSecretKey: [49, 'String'],
  curveServer: [47, 'Bool'],
  curveServerKey: [50, 'String'],
};

export const GSSAPI_OPTIONS: OptionTable = {
  gssapiPlainText: [65, 'Bool'],
  gssapiPrincipal: [63, 'String'],
  gssapiPrincipalNameType: [90, 'Int32', PRINCIPAL],
  gssapiServer: [62, 'Bool'],
  gssapiServicePrincipal: [64, 'String'],
  gssapiServicePrincipalNameType: [91, 'Int32', PRINCIPAL],
};

export const RECEIVE_OPTIONS: OptionTable = {
  receiveBufferSize: [12, 'Int32'],
  receiveHighWaterMark: [24, 'Int32'],
  receiveTimeout: [27, 'Int32'],
};

export const SEND_OPTIONS: OptionTable = {
  multicastHops: [25, 'Int32'],
  sendBufferSize: [11, 'Int32'],
  sendHighWaterMark: [23, 'Int32'],
  sendTimeout: [28, 'Int32'],
};

/** The options that only some socket types have. Each class names its own in its call of `equip`. */
export const PATTERN_OPTIONS = {
  conflate: [54, 'Bool', SET],
  correlate: [52, 'Bool', SET],
  disconnectMessage: [111, 'String', DRAFT_SET],
  helloMessage: [110, 'String', DRAFT_SET],
  hiccupMessage: [114, 'String', DRAFT_SET],
  handover: [56, 'Bool', SET],
  invertMatching: [74, 'Bool'],
  mandatory: [33, 'Bool'],
  manual: [71, 'Bool', SET],
  noDrop: [69, 'Bool', SET],
  notify: [73, 'Bool', SET],
  probeRouter: [51, 'Bool', SET],
  relaxed: [53, 'Bool', SET],
  routingId: [5, 'String'],
  welcomeMessage: [72, 'String', SET],
} as const satisfies OptionTable;

/** This is apart from `PATTERN_OPTIONS`, where `notify` is the Stream's option of the same name. */
export const ROUTER_NOTIFY: OptionTable = {
  notify: [97, 'Int32', { names: [null, 'connect', 'disconnect', 'both'], ...DRAFT }],
};

/** For each kind of number, the least value that it can hold, and the least that is too large. */
const RANGES = {
  Int32: [-(2 ** 31), 2 ** 31],
  Uint32: [0, 2 ** 32],
  Int64: [-(2 ** 63), 2 ** 63],
  Uint64: [0, 2 ** 64],
};

/** Checks a value, and gives it the form that drivers take. */
export function toOptionValue(name: string, kind: OptionKind, value: unknown): OptionValue {
  if (kind === 'Bool') return checkBoolean(name, value);
  if (kind === 'String') return value === null ? null : toName(name, value);
  if (typeof value !== 'number') throw typeError(name, 'a number', value);
  const [min, end] = RANGES[kind];
  if (value >= min && value < end) return Math.trunc(value);
  throw rangeError(name, `from ${BigInt(min)} to ${BigInt(end) - 1n}`, value);
}

/** How the instances of a class read and write their options. */
export interface OptionAccess<T> {
  get(owner: T, id: number, kind: OptionKind, name: string): OptionValue;
  set(owner: T, id: number, kind: OptionKind, name: string, value: unknown): void;
}

function toNumber(name: string, { names, bits, range }: Traits, value: unknown): unknown {
  if (range) return checkInteger(name, value, ...range);
  if (names) return names.indexOf(checkChoice(name, value as string, names as string[]));
  if (!bits) return value;
  const chosen = checkArray(name, value as string[]).map((bit) => checkChoice(name, bit, bits));
  return bits.reduce((mask, bit, i) => (chosen.includes(bit) ? mask | (1 << i) : mask), 0);
}

function fromNumber({ names, bits }: Traits, value: OptionValue): unknown {
  if (names) return names[value as number];
  return bits ? bits.filter((_, i) => (value as number) & (1 << i)) : value;
}

/** libzmq answers `EINVAL` for an option that it lacks. For a draft option, this gives an error that says so. */
function ifSupported<T>(name: string, { draft }: Traits, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (!draft || codeOf(error) !== 'EINVAL') throw error;
    throw zmqError('ENOTSUP', name, 'This option needs libzmq 4.3.5 or later, built with the draft API');
  }
}

/** Adds a property for each option. */
export function defineOptions<T>(prototype: T, table: OptionTable, access: OptionAccess<T>): void {
  for (const [name, [id, kind, traits = {}]] of Object.entries(table)) {
    const { only } = traits;
    function get(this: T) {
      return fromNumber(
        traits,
        ifSupported(name, traits, () => access.get(this, id, kind, name)),
      );
    }
    function set(this: T, value: unknown) {
      ifSupported(name, traits, () => access.set(this, id, kind, name, toNumber(name, traits, value)));
    }
    Object.defineProperty(prototype, name, {
      ...(only !== 'set' && { get }),
      ...(only !== 'get' && { set }),
    });
  }
}

/** Sets a constructor's options. The object is sealed, so that a misspelt option throws later on too. */
export function applyOptions(owner: object, options: object): void {
  Object.seal(owner);
  for (const [name, value] of Object.entries(checkObject('options', options))) {
    if (!(name in owner)) throw typeError('options', `those of a ${owner.constructor.name}`, name);
    Object.assign(owner, { [name]: value });
  }
}

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** The properties of `T` that can be assigned and are not methods, each optional. */
export type Options<T> = {
  [K in keyof T as T[K] extends (...args: never) => unknown
    ? never
    : Same<Pick<T, K>, { -readonly [P in K]: T[K] }> extends true
      ? K
      : never]?: T[K];
};
