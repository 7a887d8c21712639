/**
 * The options of every socket. Times are in milliseconds unless stated. Most apply only to later calls of
 * `bind` and `connect`.
 */
export interface CommonOptions {
  /**
   * Chooses which of the context's `ioThreads` may serve this socket's new connections, with one bit for each thread:
   * 1 is the first, 2 the second and 3 both. The default, 0, allows them all.
   */
  affinity: number;
  /** The most connections that may wait to be accepted. Defaults to 100. */
  backlog: number;
  /**
   * Gives up an attempt to connect over TCP after this long, and tries again after `reconnectInterval`. With the
   * default, 0, the system decides when an attempt has failed.
   */
  connectTimeout: number;
  /** This socket's CURVE public key, as 40 characters of Z85. It cannot be read back. */
  curvePublicKey: string | null;
  /** This socket's CURVE secret key. It cannot be read back. */
  curveSecretKey: string | null;
  /** Whether it takes the server's part in CURVE. */
  curveServer: boolean;
  /** The server's public key, which makes this socket a CURVE client. It cannot be read back. */
  curveServerKey: string | null;
  /** If true, GSSAPI authenticates the peers but leaves their messages unencrypted. Defaults to false. */
  gssapiPlainText: boolean;
  /** The name, such as a Kerberos principal, under which this socket authenticates itself by GSSAPI. */
  gssapiPrincipal: string | null;
  /**
   * Says what kind of name `gssapiPrincipal` is: `service@host` for `'hostBased'`, which is the default, a local
   * account for `'userName'`, or a whole Kerberos name for `'krb5Principal'`.
   */
  gssapiPrincipalNameType: 'hostBased' | 'userName' | 'krb5Principal';
  /** Makes this socket a GSSAPI (Kerberos) server. Sockets have the GSSAPI options only with `capability.gssapi`. */
  gssapiServer: boolean;
  /** The name of the server that this socket expects to reach. Setting it makes the socket a GSSAPI client. */
  gssapiServicePrincipal: string | null;
  /** Says what kind of name `gssapiServicePrincipal` is, with the values of `gssapiPrincipalNameType`. */
  gssapiServicePrincipalNameType: 'hostBased' | 'userName' | 'krb5Principal';
  /**
   * Drops a new connection whose peer has not finished greeting and authenticating within this time. Defaults to
   * 30,000, and 0 sets no limit.
   */
  handshakeInterval: number;
  /**
   * Pings each peer at this interval. The default, 0, sends no pings. Heartbeats can make libzmq abort, so prefer
   * `tcpKeepalive`. A socket that receives is safe only with `receiveHighWaterMark: 0` and no `handover`.
   */
  heartbeatInterval: number;
  /**
   * Drops a connection on which nothing at all has arrived for this long after a ping. It applies only with a
   * `heartbeatInterval`, and defaults to that interval.
   */
  heartbeatTimeout: number;
  /**
   * Asks the peer, in each ping, to drop the connection once it has heard nothing from this socket for this long. It
   * applies only with a `heartbeatInterval`, and is rounded down to a multiple of 100. The default, 0, asks nothing.
   */
  heartbeatTimeToLive: number;
  /**
   * If true, messages queue only for connections that are up. It is safe only on a socket that sends and never
   * receives.
   */
  immediate: boolean;
  /**
   * The most bytes that libzmq reads from a connection with one system call, from 1 KiB to 16 MiB. The default is 64
   * KiB, or 8 KiB on a Stream and on the `zeromq` driver. It needs `capability.draft`.
   */
  inBatchSize: number;
  /** The only network device to use. It throws `ENOTSUP` with the libzmq of the `zeromq` package, which lacks it. */
  interface: string | null;
  /** Lets the socket bind and connect to IPv6 addresses as well as IPv4 ones. Defaults to the context's `ipv6`. */
  ipv6: boolean;
  /** The address last bound or connected, with the port that a `*` came to mean. */
  readonly lastEndpoint: string | null;
  /** How long unsent messages are kept after `close`, or -1 for no limit. */
  linger: number;
  /** Turns on Windows's shortcut for TCP within one machine, which both ends must do. Other systems ignore it. */
  loopbackFastPath: boolean;
  /** The largest frame to accept in bytes, or -1 for no limit. A peer that exceeds it is disconnected. */
  maxMessageSize: number;
  /**
   * The size in bytes of the largest packet on `pgm://` and `epgm://`. Keep it within the MTU of every network on the
   * way to a receiver. Defaults to 1,500.
   */
  multicastMaxTransportDataUnit: number;
  /**
   * The most bytes of small messages that libzmq gathers for one write to a connection, from 1 KiB to 16 MiB. The
   * default is 64 KiB, or 8 KiB on the `zeromq` driver. It needs `capability.draft`.
   */
  outBatchSize: number;
  /** The password of a PLAIN client. */
  plainPassword: string | null;
  /** Whether it takes the server's part in PLAIN. */
  plainServer: boolean;
  /** The user name of a PLAIN client. */
  plainUsername: string | null;
  /** Limits a multicast transport such as `pgm://` to this many kilobits a second. Defaults to 100. */
  rate: number;
  /** How long the socket waits before it connects again, or -1 never to connect again. Defaults to 100. */
  reconnectInterval: number;
  /** Doubles the wait after each failure to connect, up to this time. The default, 0, keeps the wait constant. */
  reconnectMaxInterval: number;
  /**
   * When to stop connecting again: once the peer refuses, once a handshake fails, or, on `ipc://`, once it refuses
   * after a call of `disconnect`. It needs `capability.draft`.
   */
  reconnectStop: readonly ('connectionRefused' | 'handshakeFailed' | 'afterDisconnect')[];
  /**
   * How long a sender on `pgm://` or `epgm://` keeps data for receivers that missed it. That takes as much memory as
   * `rate` can fill in this time. Defaults to 10,000.
   */
  recoveryInterval: number;
  /** Tells which mechanism the PLAIN, CURVE or GSSAPI options have selected. It is `null` for no security. */
  readonly securityMechanism: null | 'plain' | 'curve' | 'gssapi';
  /** The address of a SOCKS5 proxy for outgoing connections. */
  socksProxy: string | null;
  /**
   * Each assignment adds an address or a CIDR range, such as `10.0.0.0/8`, from which to accept TCP connections. Once
   * there is one, all others are refused, until `null` clears the list. libzmq has deprecated it, so prefer to check
   * the `address` in `authenticate`. Write-only.
   */
  tcpAcceptFilter: string | null;
  /** 1 or 0 to turn TCP keep-alive on or off, or -1 for the system's setting. */
  tcpKeepalive: number;
  /** How many probes may go unanswered, from 1 to 127 on Linux, or -1 for the system's setting. */
  tcpKeepaliveCount: number;
  /** Seconds of silence before the first probe, from 1 to 32,767 on Linux, or -1 for the system's setting. */
  tcpKeepaliveIdle: number;
  /** Seconds between probes, from 1 to 32,767 on Linux, or -1 for the system's setting. */
  tcpKeepaliveInterval: number;
  /**
   * Drops a TCP connection whose data has gone unacknowledged for this long. With the default, 0, the system decides.
   */
  tcpMaxRetransmitTimeout: number;
  /**
   * Tells whether libzmq counts this type of socket as thread-safe, as it does most draft types. A socket object
   * still belongs to the thread that made it.
   */
  readonly threadSafe: boolean;
  /** libzmq's number for the socket's type. */
  readonly type: number;
  /**
   * Sets the type-of-service byte of outgoing IP packets, by which routers may give them priority. It is from 0 to
   * 255.
   */
  typeOfService: number;
  /** The most bytes that the two ends of a `vmci://` connection may agree on for its buffer. */
  vmciBufferMaxSize: number;
  /** The fewest bytes that the two ends of a `vmci://` connection may agree on for its buffer. */
  vmciBufferMinSize: number;
  /**
   * The bytes of buffer to ask for on `vmci://`, the transport between VMware's virtual machines and their host. The
   * VMCI options need a libzmq that was built with that transport.
   */
  vmciBufferSize: number;
  /** Gives up an attempt to connect over `vmci://` after this long. With the default, -1, the system decides. */
  vmciConnectTimeout: number;
  /** The domain that a ZAP handler is told. Setting it turns on ZAP for connections without security. */
  zapDomain: string | null;
  /** Whether ZAP is used only with a domain, and then needs a handler. */
  zapEnforceDomain: boolean;
}
