// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { checkChoice } from '@edgewise/core/internal';
import {
  PUB,
  SUB,
  SUBSCRIBE,
  UNSUBSCRIBE,
  XPUB,
  XPUB_MANUAL,
  XPUB_VERBOSE,
  XPUB_VERBOSER,
  XSUB,
} from '../libzmq/constants.js';
import { zmqError } from '../libzmq/errors.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions, setOption } from '../socket/socket.js';
import { callsOf } from '../socket/socket-handle.js';

function setPrefixes(socket: Socket, option: number, prefixes: unknown[]): void {
  for (const prefix of prefixes.length > 0 ? prefixes : [null])
    setOption(socket, option, 'String', 'prefix', prefix);
}

/** Applies prefixes to the sender of the request that was last received, and never to another subscriber. */
function answer(socket: XPublisher, action: 'subscribe' | 'unsubscribe', prefixes: unknown[]): void {
  const { settings, input, closed } = callsOf(socket).io;
  if (!settings.given(XPUB_MANUAL)) {
    throw zmqError('EINVAL', action, 'An XPublisher chooses subscriptions only with manual: true');
  }
  // On a closed socket, setting the option gives the usual error.
  if (closed || input.manual?.beginAnswer())
    setPrefixes(socket, action === 'subscribe' ? SUBSCRIBE : UNSUBSCRIBE, prefixes);
}

/** Sends each message to every subscriber of its first frame, and drops it for those that are full. */
export class Publisher extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;
  /**
   * Turns subscriptions into exclusions: a subscriber gets the messages that match none of its prefixes. Set it on
   * both the publisher and the Subscriber.
   */
  declare invertMatching: boolean;
  /** Makes a send wait while a subscriber is full, rather than drop the message. Write-only. */
  declare noDrop: boolean;

  constructor(options?: SocketOptions<Publisher>) {
    super(PUB, options);
  }
}
export interface Publisher extends Writable {}
equip(Publisher, PUB, ['conflate', 'invertMatching', 'noDrop']);

/** Receives the published messages whose first frame starts with a prefix that it subscribed to. */
export class Subscriber extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;
  /**
   * Turns subscriptions into exclusions: a subscriber gets the messages that match none of its prefixes. Set it on
   * both the publisher and the Subscriber.
   */
  declare invertMatching: boolean;

  constructor(options?: SocketOptions<Subscriber>) {
    super(SUB, options);
  }

  /** Adds prefixes. With none, it subscribes to everything. */
  subscribe(...prefixes: (Buffer | string)[]): void {
    setPrefixes(this, SUBSCRIBE, prefixes);
  }

  /** Undoes one `subscribe` of each prefix. Messages that have arrived and no longer match are dropped. */
  unsubscribe(...prefixes: (Buffer | string)[]): void {
    setPrefixes(this, UNSUBSCRIBE, prefixes);
  }
}
export interface Subscriber extends Readable {}
equip(Subscriber, SUB, ['conflate', 'invertMatching']);

/** A Publisher that receives subscriptions as messages: the byte 1, or 0 to unsubscribe, then the prefix. */
export class XPublisher extends Socket {
  /**
   * Turns subscriptions into exclusions: a subscriber gets the messages that match none of its prefixes. Set it on
   * both the publisher and the Subscriber.
   */
  declare invertMatching: boolean;
  /** Reports subscriptions without applying them, and leaves that to `subscribe`. Write-only. */
  declare manual: boolean;
  /** Makes a send wait while a subscriber is full, rather than drop the message. Write-only. */
  declare noDrop: boolean;
  /**
   * A message that each subscriber is sent whenever it connects. A subscriber sees it only if it has subscribed to a
   * prefix of it beforehand. Write-only.
   */
  declare welcomeMessage: string | null;

  constructor(options?: SocketOptions<XPublisher>) {
    super(XPUB, options);
  }

  /**
   * With `manual`, adds prefixes for the subscriber whose request was last received. Call it before awaiting
   * anything else: once the event loop has turned, libzmq forgets that subscriber when any other one leaves.
   *
   * An XSubscriber can also send plain messages, which begin with neither 0 nor 1. After such a message this call
   * does nothing, and a request may be received before plain messages that came earlier. libzmq loses track of the
   * requests that are queued behind a plain message. On Linux that is made good, except after a plain message of
   * several frames on the `zeromq` driver. Otherwise this call does nothing for those requests, and warns once with
   * `EDGEWISE_ZMQ_UNKNOWN_SUBSCRIBER`.
   *
   * Requests that were unread when `manual` changed cannot be answered. And if a subscriber leaves while its request
   * is unread, libzmq can give the answer to one that has connected since. A Subscriber drops the topics that it did not
   * ask for, but `manual` cannot keep a topic secret. For that, send to each peer with a `Router`.
   */
  subscribe(...prefixes: (Buffer | string)[]): void {
    answer(this, 'subscribe', prefixes);
  }

  /** With `manual`, removes prefixes of the subscriber whose request was last received. See `subscribe`. */
  unsubscribe(...prefixes: (Buffer | string)[]): void {
    answer(this, 'unsubscribe', prefixes);
  }

  /** Which repeated subscriptions and unsubscriptions are received too. Write-only. */
  set verbosity(value: null | 'allSubs' | 'allSubsUnsubs') {
    if (value !== null) checkChoice('verbosity', value, ['allSubs', 'allSubsUnsubs']);
    setOption(
      this,
      value === 'allSubsUnsubs' ? XPUB_VERBOSER : XPUB_VERBOSE,
      'Bool',
      'verbosity',
      value !== null,
    );
  }
}
export interface XPublisher extends Readable, Writable {}
equip(XPublisher, XPUB, ['invertMatching', 'manual', 'noDrop', 'welcomeMessage']);

/** A Subscriber that subscribes by sending messages, in the form in which an XPublisher receives them. */
export class XSubscriber extends Socket {
  constructor(options?: SocketOptions<XSubscriber>) {
    super(XSUB, options);
  }
}
export interface XSubscriber extends Readable, Writable {}
equip(XSubscriber, XSUB);
