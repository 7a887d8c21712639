import {
  Dealer,
  Pair,
  Publisher,
  Pull,
  Push,
  Reply,
  Request,
  Router,
  type Socket,
  Stream,
  Subscriber,
  XPublisher,
  XSubscriber,
} from '../api.js';
import * as Z from './constants.js';

/** The name of a socket type. `xreq` and `xrep` are old names of `dealer` and `router`. */
export type SocketType =
  | 'pair'
  | 'req'
  | 'rep'
  | 'pub'
  | 'sub'
  | 'dealer'
  | 'xreq'
  | 'router'
  | 'xrep'
  | 'pull'
  | 'push'
  | 'xpub'
  | 'xsub'
  | 'stream';

/** libzmq's number for each type. */
export const types: Readonly<Record<SocketType, number>> = {
  pair: Z.ZMQ_PAIR,
  req: Z.ZMQ_REQ,
  rep: Z.ZMQ_REP,
  pub: Z.ZMQ_PUB,
  sub: Z.ZMQ_SUB,
  dealer: Z.ZMQ_DEALER,
  xreq: Z.ZMQ_XREQ,
  router: Z.ZMQ_ROUTER,
  xrep: Z.ZMQ_XREP,
  pull: Z.ZMQ_PULL,
  push: Z.ZMQ_PUSH,
  xpub: Z.ZMQ_XPUB,
  xsub: Z.ZMQ_XSUB,
  stream: Z.ZMQ_STREAM,
};

/** @internal The class of each type, at its number. */
export const SOCKET_CLASSES: readonly (new () => Socket)[] = [
  Pair,
  Publisher,
  Subscriber,
  Request,
  Reply,
  Dealer,
  Router,
  Pull,
  Push,
  XPublisher,
  XSubscriber,
  Stream,
];
