// Every option: its name in zeromq, its number in zmq.h, and its type.
import { checkBoolean, checkChoice, checkObject, rangeError, typeError } from '@edgewise/core/internal';
import type { OptionKind, OptionValue } from '../driver/driver.js';
import { toName } from '../message.js';

type Option = readonly [
  id: number,
  kind: OptionKind,
  traits?: {
    readonly only?: 'get' | 'set';
    /** The values that the numbers from 0 up stand for. */
    readonly names?: readonly (string | null)[];
  },
];
export type OptionTable = Readonly<Record<string, Option>>;

const GET = { only: 'get' } as const;
const SET = { only: 'set' } as const;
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
  ipv6: [42, 'Bool'],
  lastEndpoint: [32, 'String', GET],
  linger: [17, 'Int32'],
  loopbackFastPath: [94, 'Bool'],
  maxMessageSize: [22, 'Int64'],
  multicastMaxTransportDataUnit: [84, 'Int32'],
  plainPassword: [46, 'String'],
  plainServer: [44, 'Bool'],
  plainUsername: [45, 'String'],
  rate: [8, 'Int32'],
  reconnectInterval: [18, 'Int32'],
  reconnectMaxInterval: [21, 'Int32'],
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

/** Those that only some socket types have. */
export const PATTERN_OPTIONS = {
  conflate: [54, 'Bool', SET],
  correlate: [52, 'Bool', SET],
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

/** The first number in range, and the first past it. */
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

/** Adds a property for each option. */
export function defineOptions<T>(prototype: T, table: OptionTable, access: OptionAccess<T>): void {
  for (const [name, [id, kind, { only, names } = {}]] of Object.entries(table)) {
    function get(this: T) {
      const value = access.get(this, id, kind, name);
      return names ? names[value as number] : value;
    }
    function set(this: T, value: string) {
      access.set(
        this,
        id,
        kind,
        name,
        names ? names.indexOf(checkChoice(name, value, names as string[])) : value,
      );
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
