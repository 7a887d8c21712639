/**
 * The options of every socket. Times are in milliseconds unless stated. Most apply only to later calls of
 * `bind` and `connect`.
 */
export interface CommonOptions {
  /** A bit mask of the I/O threads that may take new connections, or 0 for any. */
  affinity: number;
  /** The most connections that may wait to be accepted. */
  backlog: number;
  /** How long one attempt to connect may take, or 0 for the system's limit. */
  connectTimeout: number;
  /** This socket's CURVE public key, as 40 characters of Z85. It cannot be read back. */
  curvePublicKey: string | null;
  /** This socket's CURVE secret key. It cannot be read back. */
  curveSecretKey: string | null;
  /** Whether it takes the server's part in CURVE. */
  curveServer: boolean;
  /** The server's public key, which makes this socket a CURVE client. It cannot be read back. */
  curveServerKey: string | null;
  /** Whether GSSAPI leaves messages unencrypted. The GSSAPI options need `capability.gssapi`. */
  gssapiPlainText: boolean;
  /** The principal whose credentials this socket uses. */
  gssapiPrincipal: string | null;
  gssapiPrincipalNameType: 'hostBased' | 'userName' | 'krb5Principal';
  /** Whether it takes the server's part in GSSAPI. */
  gssapiServer: boolean;
  /** The principal of the server that this client expects. */
  gssapiServicePrincipal: string | null;
  gssapiServicePrincipalNameType: 'hostBased' | 'userName' | 'krb5Principal';
  /** How long a handshake may take, or 0 for no limit. */
  handshakeInterval: number;
  /** The time between pings, or 0 for none. To receive safely, set `receiveHighWaterMark: 0` and no `handover`. */
  heartbeatInterval: number;
  /** How long after a ping a silent connection is dropped. */
  heartbeatTimeout: number;
  /** How long the peer should bear silence before it drops the connection. */
  heartbeatTimeToLive: number;
  /** Whether messages queue only for connections that are complete. It is safe only if a socket has one direction. */
  immediate: boolean;
  /** The most bytes that libzmq reads from a connection at a time, from 1 KiB to 16 MiB. It needs `capability.draft`. */
  inBatchSize: number;
  /** The only network device to use. It throws `ENOTSUP` with the libzmq of the `zeromq` package, which lacks it. */
  interface: string | null;
  /** Whether IPv6 addresses work beside IPv4 ones. */
  ipv6: boolean;
  /** The address last bound or connected, with the port that a `*` came to mean. */
  readonly lastEndpoint: string | null;
  /** How long unsent messages are kept after `close`, or -1 for no limit. */
  linger: number;
  /** Whether to use Windows's fast path for loopback TCP. */
  loopbackFastPath: boolean;
  /** The largest frame to accept in bytes, or -1 for no limit. A peer that exceeds it is disconnected. */
  maxMessageSize: number;
  /** The largest multicast packet in bytes. */
  multicastMaxTransportDataUnit: number;
  /** Like `inBatchSize`, for writing. */
  outBatchSize: number;
  /** The password of a PLAIN client. */
  plainPassword: string | null;
  /** Whether it takes the server's part in PLAIN. */
  plainServer: boolean;
  /** The user name of a PLAIN client. */
  plainUsername: string | null;
  /** The multicast rate in kilobits a second. */
  rate: number;
  /** The wait before connecting again, or -1 never to. */
  reconnectInterval: number;
  /** What `reconnectInterval` may grow to by doubling, or 0 to keep it constant. */
  reconnectMaxInterval: number;
  /**
   * When to stop connecting again: once the peer refuses, once a handshake fails, or, on `ipc://`, once it refuses
   * after a call of `disconnect`. It needs `capability.draft`.
   */
  reconnectStop: readonly ('connectionRefused' | 'handshakeFailed' | 'afterDisconnect')[];
  /** How long a multicast receiver may be away without losing data. */
  recoveryInterval: number;
  /** The mechanism that the other options have selected. */
  readonly securityMechanism: null | 'plain' | 'curve' | 'gssapi';
  /** The address of a SOCKS5 proxy for outgoing connections. */
  socksProxy: string | null;
  /** Adds an address or a CIDR range from which to accept connections; `null` clears them. Write-only. */
  tcpAcceptFilter: string | null;
  /** 1 or 0 to turn TCP keep-alive on or off, or -1 for the system's setting. */
  tcpKeepalive: number;
  /** How many probes may go unanswered, from 1 to 127 on Linux, or -1 for the system's setting. */
  tcpKeepaliveCount: number;
  /** Seconds of silence before the first probe, from 1 to 32,767 on Linux, or -1 for the system's setting. */
  tcpKeepaliveIdle: number;
  /** Seconds between probes, from 1 to 32,767 on Linux, or -1 for the system's setting. */
  tcpKeepaliveInterval: number;
  /** How long TCP goes on retransmitting, or 0 for the system's limit. */
  tcpMaxRetransmitTimeout: number;
  /** Whether libzmq counts the type as thread-safe, as it does most draft sockets. */
  readonly threadSafe: boolean;
  /** libzmq's number for the socket's type. */
  readonly type: number;
  /** The type-of-service field of outgoing IP packets, from 0 to 255. */
  typeOfService: number;
  /** The largest size of a VMCI buffer in bytes. */
  vmciBufferMaxSize: number;
  /** The smallest size of a VMCI buffer in bytes. */
  vmciBufferMinSize: number;
  /** The size of a VMCI buffer in bytes. */
  vmciBufferSize: number;
  /** How long a VMCI connection may take. */
  vmciConnectTimeout: number;
  /** The domain that a ZAP handler is told. Setting it turns on ZAP for connections without security. */
  zapDomain: string | null;
  /** Whether ZAP is used only with a domain, and then needs a handler. */
  zapEnforceDomain: boolean;
}
