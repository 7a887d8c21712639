// What each type of socket does. Nothing else asks for a type by its number.
import * as Z from './constants.js';

/** What names a message's peer or group. The addon has the same values. */
export const Label = { NONE: 0, PEER_FRAME: 1, ROUTING_ID: 2, GROUP: 3 } as const;

export interface SocketType {
  readonly sends: boolean;
  readonly receives: boolean;
  /** It drops a message, without an error, if it knows of no peer with room for it. */
  readonly drops: boolean;
  readonly label: (typeof Label)[keyof typeof Label];
  /** The one form of message that it sends, if libzmq does not check that itself. */
  readonly form: 'any' | 'peerAndBody' | 'datagram';
  /** Which of the two it begins with, if it alternates between sending and receiving. */
  readonly firstAction: 'send' | 'receive' | undefined;
  /**
   * Reading ZMQ_EVENTS takes the first frame of its next message out of the peer's queue. libzmq then aborts if
   * that connection ends before the other frames are read, and no longer filters or conflates the message.
   */
  readonly peeks: boolean;
  /** How many messages can be taken from libzmq before they are asked for, without a change in behaviour. */
  readonly readAhead: 'none' | 'one' | 'many';
  /** It sends subscriptions, which libzmq drops past the high-water mark like any message. */
  readonly subscribes: boolean;
  /** libzmq filters its messages by prefix. */
  readonly filters: boolean;
  /** It can answer ZAP requests. libzmq aborts on any other type at that address. */
  readonly answersZap: boolean;
  /** Only a libzmq with the draft API has it. */
  readonly draft: boolean;
}

const PLAIN: SocketType = {
  sends: true,
  receives: true,
  drops: false,
  label: Label.NONE,
  form: 'any',
  firstAction: undefined,
  peeks: false,
  readAhead: 'many',
  subscribes: false,
  filters: false,
  answersZap: false,
  draft: false,
};

/** How each differs from a Pair or a Dealer. */
const DIFFERENCES: Record<number, Partial<SocketType> | undefined> = {
  [Z.PUB]: { receives: false, drops: true },
  [Z.SUB]: { sends: false, peeks: true, subscribes: true, filters: true },
  [Z.REQ]: { firstAction: 'send', readAhead: 'none' },
  [Z.REP]: { firstAction: 'receive', peeks: true, readAhead: 'one', answersZap: true },
  [Z.ROUTER]: { drops: true, label: Label.PEER_FRAME, peeks: true, answersZap: true },
  [Z.PULL]: { sends: false },
  [Z.PUSH]: { receives: false },
  // With `manual`, a subscription is for the sender of the message that was last taken.
  [Z.XPUB]: { drops: true, readAhead: 'none' },
  [Z.XSUB]: { peeks: true, subscribes: true },
  [Z.STREAM]: { label: Label.PEER_FRAME, form: 'peerAndBody' },
  [Z.SERVER]: { label: Label.ROUTING_ID, answersZap: true },
  [Z.RADIO]: { receives: false, drops: true, label: Label.GROUP },
  // Its groups are not copied here, so what was read ahead could not be filtered after `leave`.
  [Z.DISH]: { sends: false, label: Label.GROUP, peeks: true, readAhead: 'none', subscribes: true },
  [Z.GATHER]: { sends: false },
  [Z.SCATTER]: { receives: false },
  [Z.DGRAM]: { form: 'datagram' },
};

export function socketType(id: number): SocketType {
  return { ...PLAIN, draft: id >= Z.SERVER, ...DIFFERENCES[id] };
}

/** Whether each message that it sends names the one peer that it is for. */
export function addressesPeers({ label }: SocketType): boolean {
  return label === Label.PEER_FRAME || label === Label.ROUTING_ID;
}

/** Whether its messages are `[body, { routingId }]` or `[body, { group }]`. */
export function hasOptionsLabel({ label }: SocketType): boolean {
  return label === Label.ROUTING_ID || label === Label.GROUP;
}
