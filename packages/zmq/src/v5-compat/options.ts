// The options of zeromq 5, by number and by short name, as properties of today's sockets.
import { codedError, util } from '@edgewise/core/internal';
import { type Socket, Subscriber } from '../api.js';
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

interface Access {
  get?(socket: Socket): unknown;
  set?(socket: Socket, value: unknown): unknown;
}

const MECHANISMS = [null, 'plain', 'curve', 'gssapi'];

function property(name: string, convert = (value: unknown) => value): Access {
  return {
    get: (socket) => Reflect.get(socket, name),
    set: (socket, value) => Object.assign(socket, { [name]: convert(value) }),
  };
}

/** Is set by any value's truth, and reads as 1 or 0. */
function flag(name: string): Access {
  return { ...property(name, Boolean), get: (socket) => (Reflect.get(socket, name) ? 1 : 0) };
}

function subscription(method: 'subscribe' | 'unsubscribe'): Access {
  return {
    set(socket, prefix) {
      if (socket instanceof Subscriber) return socket[method](prefix as string);
      throw new TypeError(`Subscriber socket required: only a sub socket can ${method}`);
    },
  };
}

const ACCESS: Record<number, Access | undefined> = {
  [Z.ZMQ_AFFINITY]: property('affinity'),
  [Z.ZMQ_IDENTITY]: property('routingId'),
  [Z.ZMQ_SUBSCRIBE]: subscription('subscribe'),
  [Z.ZMQ_UNSUBSCRIBE]: subscription('unsubscribe'),
  [Z.ZMQ_RATE]: property('rate'),
  [Z.ZMQ_RECOVERY_IVL]: property('recoveryInterval'),
  [Z.ZMQ_SNDBUF]: property('sendBufferSize'),
  [Z.ZMQ_RCVBUF]: property('receiveBufferSize'),
  [Z.ZMQ_RCVMORE]: {},
  [Z.ZMQ_FD]: {},
  [Z.ZMQ_EVENTS]: {
    get: ({ readable, writable }) => (readable ? Z.ZMQ_POLLIN : 0) | (writable ? Z.ZMQ_POLLOUT : 0),
  },
  [Z.ZMQ_TYPE]: { get: (socket) => socket.type },
  [Z.ZMQ_LINGER]: property('linger'),
  [Z.ZMQ_RECONNECT_IVL]: property('reconnectInterval'),
  [Z.ZMQ_BACKLOG]: property('backlog'),
  [Z.ZMQ_RECONNECT_IVL_MAX]: property('reconnectMaxInterval'),
  [Z.ZMQ_MAXMSGSIZE]: property('maxMessageSize'),
  [Z.ZMQ_SNDHWM]: property('sendHighWaterMark'),
  [Z.ZMQ_RCVHWM]: property('receiveHighWaterMark'),
  [Z.ZMQ_MULTICAST_HOPS]: property('multicastHops'),
  [Z.ZMQ_RCVTIMEO]: property('receiveTimeout'),
  [Z.ZMQ_SNDTIMEO]: property('sendTimeout'),
  [Z.ZMQ_IPV4ONLY]: { ...property('ipv6', (value) => !value), get: (socket) => !socket.ipv6 },
  [Z.ZMQ_LAST_ENDPOINT]: { get: (socket) => socket.lastEndpoint },
  [Z.ZMQ_ROUTER_MANDATORY]: flag('mandatory'),
  [Z.ZMQ_TCP_KEEPALIVE]: property('tcpKeepalive'),
  [Z.ZMQ_TCP_KEEPALIVE_CNT]: property('tcpKeepaliveCount'),
  [Z.ZMQ_TCP_KEEPALIVE_IDLE]: property('tcpKeepaliveIdle'),
  [Z.ZMQ_TCP_KEEPALIVE_INTVL]: property('tcpKeepaliveInterval'),
  [Z.ZMQ_TCP_ACCEPT_FILTER]: { set: property('tcpAcceptFilter').set },
  [Z.ZMQ_DELAY_ATTACH_ON_CONNECT]: flag('immediate'),
  [Z.ZMQ_XPUB_VERBOSE]: { set: property('verbosity', (value) => (value ? 'allSubs' : null)).set },
  [Z.ZMQ_ROUTER_RAW]: {},
  [Z.ZMQ_IPV6]: flag('ipv6'),
  [Z.ZMQ_MECHANISM]: { get: (socket) => MECHANISMS.indexOf(socket.securityMechanism) },
  [Z.ZMQ_PLAIN_SERVER]: flag('plainServer'),
  [Z.ZMQ_PLAIN_USERNAME]: property('plainUsername'),
  [Z.ZMQ_PLAIN_PASSWORD]: property('plainPassword'),
  [Z.ZMQ_CURVE_SERVER]: flag('curveServer'),
  [Z.ZMQ_CURVE_PUBLICKEY]: property('curvePublicKey'),
  [Z.ZMQ_CURVE_SECRETKEY]: property('curveSecretKey'),
  [Z.ZMQ_CURVE_SERVERKEY]: property('curveServerKey'),
  [Z.ZMQ_ZAP_DOMAIN]: property('zapDomain'),
  [Z.ZMQ_ROUTER_HANDOVER]: { set: flag('handover').set },
  [Z.ZMQ_HEARTBEAT_IVL]: property('heartbeatInterval'),
  [Z.ZMQ_HEARTBEAT_TTL]: property('heartbeatTimeToLive'),
  [Z.ZMQ_HEARTBEAT_TIMEOUT]: property('heartbeatTimeout'),
  [Z.ZMQ_CONNECT_TIMEOUT]: property('connectTimeout'),
};

/** @internal The function that reads an option, or the one that writes it. */
export function accessor<K extends keyof Access>(action: K, option: Option): NonNullable<Access[K]> {
  const id = typeof option === 'number' ? option : options[option];
  const access = ACCESS[id];
  if (access?.[action]) return access[action];
  if (access === undefined) throw codedError('EINVAL', `Unknown option: ${util.inspect(option)}`);
  throw codedError(
    'ENOTSUP',
    `Option ${util.inspect(option)} is not supported by ${action}sockopt in v5-compat`,
  );
}
