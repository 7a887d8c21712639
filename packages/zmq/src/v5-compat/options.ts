// The options of zeromq 5, by number and by short name. They go to libzmq by number, so that libzmq alone decides
// which types have them: it lets any socket have an identity, for one.
import { inspect } from 'node:util';
import { codedError } from '@edgewise/core/internal';
import type { OptionKind } from '../driver/driver.js';
import { getOption, type Socket, setOption } from '../socket/socket.js';
import * as Z from './constants.js';

/** What `getsockopt` can return. */
export type OptionValue = string | number | boolean | null;

/** The number of each option that has a short name. Each of these names is also a property of a socket. */
export const options = {
  _fd: Z.ZMQ_FD,
  _ioevents: Z.ZMQ_EVENTS,
  _receiveMore: Z.ZMQ_RCVMORE,
  _subscribe: Z.ZMQ_SUBSCRIBE,
  _unsubscribe: Z.ZMQ_UNSUBSCRIBE,
  affinity: Z.ZMQ_AFFINITY,
  backlog: Z.ZMQ_BACKLOG,
  identity: Z.ZMQ_IDENTITY,
  linger: Z.ZMQ_LINGER,
  rate: Z.ZMQ_RATE,
  rcvbuf: Z.ZMQ_RCVBUF,
  last_endpoint: Z.ZMQ_LAST_ENDPOINT,
  reconnect_ivl: Z.ZMQ_RECONNECT_IVL,
  recovery_ivl: Z.ZMQ_RECOVERY_IVL,
  sndbuf: Z.ZMQ_SNDBUF,
  mechanism: Z.ZMQ_MECHANISM,
  plain_server: Z.ZMQ_PLAIN_SERVER,
  plain_username: Z.ZMQ_PLAIN_USERNAME,
  plain_password: Z.ZMQ_PLAIN_PASSWORD,
  curve_server: Z.ZMQ_CURVE_SERVER,
  curve_publickey: Z.ZMQ_CURVE_PUBLICKEY,
  curve_secretkey: Z.ZMQ_CURVE_SECRETKEY,
  curve_serverkey: Z.ZMQ_CURVE_SERVERKEY,
  zap_domain: Z.ZMQ_ZAP_DOMAIN,
  heartbeat_ivl: Z.ZMQ_HEARTBEAT_IVL,
  heartbeat_ttl: Z.ZMQ_HEARTBEAT_TTL,
  heartbeat_timeout: Z.ZMQ_HEARTBEAT_TIMEOUT,
  connect_timeout: Z.ZMQ_CONNECT_TIMEOUT,
};

/** An option's number, or its short name. */
export type Option = number | keyof typeof options;

// zeromq 5 took these two by their numbers, and had no constant for them.
const PROBE_ROUTER = 51;
const HANDSHAKE_IVL = 66;

/** A `Flag` is set by any value's truth, and reads as 1 or 0. */
type Kind = OptionKind | 'Flag';

const IDS_BY_KIND: [Kind, number[]][] = [
  [
    'Flag',
    [
      Z.ZMQ_IPV4ONLY,
      Z.ZMQ_ROUTER_MANDATORY,
      Z.ZMQ_DELAY_ATTACH_ON_CONNECT,
      Z.ZMQ_XPUB_VERBOSE,
      Z.ZMQ_IPV6,
      Z.ZMQ_PLAIN_SERVER,
      Z.ZMQ_CURVE_SERVER,
      PROBE_ROUTER,
      Z.ZMQ_ROUTER_HANDOVER,
    ],
  ],
  [
    'Int32',
    [
      Z.ZMQ_RATE,
      Z.ZMQ_RECOVERY_IVL,
      Z.ZMQ_SNDBUF,
      Z.ZMQ_RCVBUF,
      Z.ZMQ_TYPE,
      Z.ZMQ_LINGER,
      Z.ZMQ_RECONNECT_IVL,
      Z.ZMQ_BACKLOG,
      Z.ZMQ_RECONNECT_IVL_MAX,
      Z.ZMQ_SNDHWM,
      Z.ZMQ_RCVHWM,
      Z.ZMQ_MULTICAST_HOPS,
      Z.ZMQ_RCVTIMEO,
      Z.ZMQ_SNDTIMEO,
      Z.ZMQ_TCP_KEEPALIVE,
      Z.ZMQ_TCP_KEEPALIVE_CNT,
      Z.ZMQ_TCP_KEEPALIVE_IDLE,
      Z.ZMQ_TCP_KEEPALIVE_INTVL,
      Z.ZMQ_MECHANISM,
      HANDSHAKE_IVL,
      Z.ZMQ_HEARTBEAT_IVL,
      Z.ZMQ_HEARTBEAT_TTL,
      Z.ZMQ_HEARTBEAT_TIMEOUT,
      Z.ZMQ_CONNECT_TIMEOUT,
    ],
  ],
  ['Int64', [Z.ZMQ_MAXMSGSIZE]],
  ['Uint64', [Z.ZMQ_AFFINITY]],
  [
    'String',
    [
      Z.ZMQ_IDENTITY,
      Z.ZMQ_SUBSCRIBE,
      Z.ZMQ_UNSUBSCRIBE,
      Z.ZMQ_LAST_ENDPOINT,
      Z.ZMQ_TCP_ACCEPT_FILTER,
      Z.ZMQ_PLAIN_USERNAME,
      Z.ZMQ_PLAIN_PASSWORD,
      Z.ZMQ_CURVE_PUBLICKEY,
      Z.ZMQ_CURVE_SECRETKEY,
      Z.ZMQ_CURVE_SERVERKEY,
      Z.ZMQ_ZAP_DOMAIN,
    ],
  ],
];

const KINDS = new Map(IDS_BY_KIND.flatMap(([kind, ids]) => ids.map((id) => [id, kind] as const)));

/** With these, a program would go behind the back of the code that waits on the socket and frames its messages. */
const UNSUPPORTED = [Z.ZMQ_FD, Z.ZMQ_RCVMORE, Z.ZMQ_ROUTER_RAW];

/** @internal */
export function idOf(option: Option): number {
  return typeof option === 'number' ? option : options[option];
}

function kindOf(option: Option): Kind {
  const kind = KINDS.get(idOf(option));
  if (kind !== undefined) return kind;
  if (!UNSUPPORTED.includes(idOf(option))) throw codedError('EINVAL', `Unknown option: ${inspect(option)}`);
  throw codedError('ENOTSUP', `Option ${inspect(option)} is not supported in v5-compat`);
}

function nameOf(option: Option): string {
  return typeof option === 'number' ? `option ${option}` : option;
}

/** @internal */
export function readOption(socket: Socket, option: Option): OptionValue {
  const kind = kindOf(option);
  return (getOption(socket, idOf(option), kind === 'Flag' ? 'Int32' : kind, nameOf(option)) ??
    '') as OptionValue;
}

/** @internal */
export function writeOption(socket: Socket, option: Option, value: unknown): void {
  const kind = kindOf(option);
  if (kind === 'Flag') setOption(socket, idOf(option), 'Int32', nameOf(option), value ? 1 : 0);
  else setOption(socket, idOf(option), kind, nameOf(option), value);
}
