// What the Edgewise packages share among themselves. They depend on each other by exact version;
// this entry is not part of the public API. It repeats the few public names that zmq and the reactor use, so that a
// ZeroMQ program does not load the rest of core's main entry.

import './runtime/dispose-symbols.js';

export { UNSHARED_FD } from './device/descriptor-number.js';
export { packetReader, type ReadPacket, TOO_LONG } from './device/packets.js';
export {
  checkArray,
  checkBoolean,
  checkBytes,
  checkChoice,
  checkFunction,
  checkInteger,
  checkLimit,
  checkObject,
  checkString,
  INT32_MAX,
  rangeError,
  toBytes,
  typeError,
} from './errors/arguments.js';
export { addAwaiters } from './errors/awaiters.js';
export {
  attribute,
  closedError,
  codedError,
  codeOf,
  isOwnError,
  ownError,
  systemError,
  type Target,
} from './errors/errors.js';
export { duplicateForNode } from './fd/node-duplicate.js';
export { fileOffset, typedBytes } from './fd/position.js';
export { hasNodeStream, reopenTerminal, SharedFd } from './fd/shared-fd.js';
export { canSplice, largePipe, sendFile, splice, writeRoom } from './fd/splice.js';
export { fstatSync } from './fd/stat.js';
export { loadAddon } from './loading/addon.js';
export { packageFolder, requireFrom } from './loading/installation.js';
export { QUEUE_LIMIT, READER, STATS, WRITER } from './operation/flow-constants.js';
export { checkInterest, checkReady, Ready, reportable } from './operation/ready.js';
export { END, WOULD_BLOCK } from './operation/sentinel.js';
export { allocateShared, Slab } from './operation/slab.js';
export {
  armWait,
  checkTimeout,
  checkWait,
  DirectController,
  enterWait,
  restOfWait,
  timeoutError,
  wholeTimeout,
} from './operation/wait.js';
export { catchWouldBlock, isWouldBlock } from './operation/would-block.js';
export { Registry } from './poll/registry.js';
export { EDGE, type Entry } from './pollable/entry.js';
export { EventBatch } from './pollable/event-batch.js';
export { Backoff } from './runtime/backoff.js';
export {
  clearInterval,
  clearTimeout,
  nextTick,
  now,
  queueMicrotask,
  setImmediate,
  setInterval,
  setTimeout,
  throwLater,
} from './runtime/clock.js';
export { type Linked, LinkedQueue } from './runtime/linked-queue.js';
export { Queue } from './runtime/queue.js';
export { isatty } from './runtime/terminal.js';
export { trace, tracing } from './runtime/trace.js';
export { optionsOf } from './socket/address-options.js';
export { CloseGuard } from './socket/close-guard.js';
export { acknowledgedOn, undeliveredOn } from './socket/delivery.js';
export { countLingering, lingeringOver } from './socket/lingering.js';
export { checkKeepAlive, dropErrorQueue } from './socket/options.js';
export { RawFd } from './socket/raw-fd.js';
export { Socket } from './socket/socket.js';
export type { SocketTransfers } from './socket/transfers.js';
export { Registration } from './source/registration.js';
export { unblock } from './source/source.js';
export { finishChannel, hasOnlyLocalSenders } from './threads/channel.js';
export { deserializeError } from './threads/clone.js';
export { claimDescriptor, Handover } from './threads/handover.js';
export { OwnedSocketFile } from './threads/owned-socket-file.js';
export { spawnWithHandles } from './threads/sender-handle.js';
