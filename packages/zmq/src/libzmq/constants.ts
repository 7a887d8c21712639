// The numbers of libzmq's zmq.h that more than the option tables need.

export const PAIR = 0;
export const PUB = 1;
export const SUB = 2;
export const REQ = 3;
export const REP = 4;
export const DEALER = 5;
export const ROUTER = 6;
export const PULL = 7;
export const PUSH = 8;
export const XPUB = 9;
export const XSUB = 10;
export const STREAM = 11;
export const SERVER = 12;
export const CLIENT = 13;
export const RADIO = 14;
export const DISH = 15;
export const GATHER = 16;
export const SCATTER = 17;
export const DGRAM = 18;

export const SUBSCRIBE = 6;
export const UNSUBSCRIBE = 7;
export const FD = 14;
export const EVENTS = 15;
export const TYPE = 16;
export const LINGER = 17;
export const RECONNECT_IVL = 18;
export const SNDHWM = 23;
export const RCVHWM = 24;
export const RCVTIMEO = 27;
export const SNDTIMEO = 28;
export const LAST_ENDPOINT = 32;
export const IMMEDIATE = 39;
export const XPUB_VERBOSE = 40;
export const REQ_CORRELATE = 52;
export const REQ_RELAXED = 53;
export const CONFLATE = 54;
export const CONNECT_ROUTING_ID = 61;
export const XPUB_MANUAL = 71;
export const INVERT_MATCHING = 74;
export const HEARTBEAT_IVL = 75;
export const XPUB_VERBOSER = 78;
export const THREAD_SAFE = 81;
export const IN_BATCH_SIZE = 101;
export const OUT_BATCH_SIZE = 102;
export const RECONNECT_STOP = 109;

/** Where libzmq asks whether to admit a client. */
export const ZAP_ADDRESS = 'inproc://zeromq.zap.01';
