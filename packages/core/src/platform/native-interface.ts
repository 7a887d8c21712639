/** A range of bytes. */
type Slice = [bytes: Uint8Array, offset: number, length: number];

/**
 * The addon. A negative result is libuv's number for an error; an argument of the wrong type throws.
 * Each new descriptor is non-blocking, close-on-exec and owned by the calling thread.
 */
export interface Native {
  /** Avoids the system calls that only Linux has. */
  setPortable(portable: boolean): number;

  /** An owned descriptor is closed when its thread ends. */
  own(fd: number): number;
  disown(fd: number): number;
  close(fd: number): number;
  /** Not on Windows. Like `own`, for a number that Node too may close when the thread ends. */
  ownWithNode(fd: number): number;
  /** Not on Windows. Returns an id. Dropping it removes the file, if that is still the same socket's. */
  ownSocketFile(path: string): number;

  /** Returns an id. The watcher starts stopped, and does not keep the process alive. */
  watcherOpen(fd: number, callback: () => void): number;
  /** The same, woken by a thread of the addon's own rather than by libuv. Not on Windows. */
  threadWatcherOpen(fd: number, callback: () => void): number;
  /** Level-triggered. An empty interest stops it. Only a thread's watcher can see `PRIORITY`. */
  watcherWatch(id: number, interest: number): number;
  watcherKeepAlive(id: number, alive: boolean): number;
  watcherClose(id: number): number;

  /**
   * What threads share is found by a key, and each holds its share under an id of its own. Dropping the
   * id gives the share up, as does the end of the thread. `out` gets the descriptor of a wake flag, which
   * belongs to the share.
   */
  drop(id: number): number;
  /** Adds one to tally 0 or 1 of the process, until the id that it returns is dropped. */
  tallyRaise(tally: number): number;
  tallyRead(tally: number): number;

  wakerOpen(key: string, out: Int32Array): number;
  wakerSet(key: string): number;
  wakerClear(id: number): number;

  /** Makes a channel. */
  receiverOpen(key: string, capacity: number, out: Int32Array): number;
  /** Returns the next message's length, and takes it only if it fits. `EOF` once all senders are gone. */
  receiverTake(id: number, buffer: Uint8Array): number;
  /** 1 if the channel's handle has been copied, and all senders that are left are on this thread. */
  receiverOnlyLocal(id: number): number;
  /** Refuses further messages, as if all senders had gone. */
  receiverFinish(id: number): number;
  /** Returns a ticket, which counts as a sender until it is used or revoked, or 0 if the channel is gone. */
  ticketIssue(key: string): number;
  ticketRevoke(key: string, ticket: number): number;
  ticketPending(key: string, ticket: number): number;
  senderOpen(key: string, ticket: number, out: Int32Array): number;
  /** `EAGAIN` if the channel is full, and then the wake flag is set when it no longer is. Else `EPIPE` or 0. */
  senderCheck(id: number): number;
  /** Fails as `senderCheck` does. */
  senderPut(id: number, ...message: Slice): number;

  /** Takes a descriptor from this thread. Dropping the id closes it, unless it has been claimed. */
  handoverOffer(key: string, fd: number): number;
  /** Returns the descriptor, now owned by this thread, or `ENOENT`. */
  handoverClaim(key: string): number;

  /** poll(2) on `count` pairs of descriptor and interest. Replaces each interest by the readiness. */
  probe(pairs: Int32Array, count: number, timeout: number): number;

  /** Not on Windows. Names the file behind a descriptor, or is empty if that is not open. */
  identify(fd: number): string;
  /** Not on Windows. 1 for a regular file, 2 for a named FIFO, and 0 for anything else. */
  fileKind(fd: number): number;
  /** Not on Windows. Writes the high and the low half of a file's position. */
  fileOffset(fd: number, out: Int32Array): number;
  /** Not on Windows. The bytes in a terminal's finished lines. `EINVAL` unless it is in line mode. */
  typedBytes(fd: number): number;

  /** Both write the result to `out`. With bytes, the answer is `EFAULT` if the kernel goes past their end. */
  ioctlNumber(fd: number, request: number, argument: number, out: Int32Array): number;
  ioctlBytes(fd: number, request: number, argument: Uint8Array, out: Int32Array): number;
  /** Not on Windows. The bytes that wait in a pipe. */
  unreadBytes(fd: number): number;
  /** Copies a terminal's whole state to `state`, and describes it in `fields`. device/terminal.ts has those. */
  readTerminal(fd: number, state: Uint8Array, fields: Int32Array): number;
  /** Sets a state that `readTerminal` gave, with the changes in `fields`. */
  writeTerminal(fd: number, state: Uint8Array, fields: Int32Array): number;

  /** Windows only: 1 if both numbers name one socket. */
  sameSocket(a: number, b: number): number;

  // Linux only.
  epollCreate(): number;
  epollAdd(epoll: number, fd: number, interest: number, mode: number, serial: number): number;
  epollModify(epoll: number, fd: number, interest: number, mode: number, serial: number): number;
  epollRemove(epoll: number, fd: number): number;
  /** Writes a descriptor, its serial and its readiness for each event. */
  epollWait(epoll: number, out: Int32Array, capacity: number, timeout: number): number;
  /** These two raise no SIGPIPE, and give `EINVAL` where they could block. */
  splice(from: number, to: number, length: number): number;
  sendFile(from: number, to: number, length: number): number;
  /** The size of a socket's send buffer or of a pipe, less the bytes in it. */
  writeRoom(fd: number): number;
  resizePipe(fd: number, size: number): number;

  /** Returns 1 if the descriptor was non-blocking before, else 0. */
  setNonBlocking(fd: number, on: boolean): number;
  /** The directions that the descriptor is open for, as readiness flags. */
  access(fd: number): number;
  setCloseOnExec(fd: number): number;
  open(path: string, flags: number, mode: number): number;
  dup(fd: number): number;
  pipe(out: Int32Array): number;
  read(fd: number, ...buffer: Slice): number;
  write(fd: number, ...data: Slice): number;
  readv(fd: number, buffers: readonly Uint8Array[]): number;
  writev(fd: number, chunks: readonly Uint8Array[]): number;
  /** Not on Windows. These two never wait, whatever the descriptor's mode. fd/shared-fd.ts has the kinds. */
  transferShared(
    fd: number,
    kind: number,
    writing: boolean,
    bytes: Uint8Array,
    offset: number,
    length: number,
  ): number;
  transferSharedVector(fd: number, kind: number, writing: boolean, chunks: readonly Uint8Array[]): number;
  /** Not on Windows. Writes all of the text as UTF-8, or none of it, and never waits. */
  writeTextToPipe(fd: number, text: string): number;
  /** Not on Windows. A new non-blocking descriptor on the same terminal, if it is one and can be opened. */
  reopenTerminal(fd: number, writing: boolean): number;
  /** Not on Windows. 1 if this thread's libuv loop has a pipe or TCP stream on the descriptor. */
  hasNodeStream(fd: number): number;
  /** How many descriptors the process may have open. */
  descriptorLimit(): number;

  /** Writes a sockaddr and returns its length. */
  encodeIp(host: string, port: number, out: Uint8Array): number;
  encodePath(path: string, out: Uint8Array): number;
  addressFamily(...address: Slice): number;
  /** The host or the path. */
  addressName(...address: Slice): string;
  addressPort(...address: Slice): number;

  socket(family: number, type: number): number;
  /** Takes the system's own numbers, where `socket` takes the addon's. */
  rawSocket(family: number, type: number, protocol: number): number;
  socketPair(type: number, out: Int32Array): number;
  socketType(fd: number): number;
  socketName(fd: number, peer: boolean, out: Uint8Array): number;
  bind(fd: number, address: Uint8Array): number;
  listen(fd: number, backlog: number): number;
  /** Writes the peer's address to `peer`, and its length to the byte after the room for it. */
  accept(fd: number, peer: Uint8Array): number;
  /** A connection in progress is a success. */
  connect(fd: number, address: Uint8Array): number;
  /** The size of the socket's send queue. */
  undelivered(fd: number): number;
  shutdown(fd: number, read: boolean, write: boolean): number;
  recv(fd: number, ...buffer: Slice): number;
  send(fd: number, ...data: Slice): number;
  recvv(fd: number, buffers: readonly Uint8Array[]): number;
  sendv(fd: number, chunks: readonly Uint8Array[]): number;

  /** socket/message.ts has the layouts of `out`. */
  sendMessage(fd: number, data: Uint8Array, to: Uint8Array, fds: Int32Array, urgent: boolean): number;
  /** Passed descriptors are received only if `out` has room for them. Otherwise the kernel closes them. */
  receiveMessage(
    fd: number,
    ...rest: [...buffer: Slice, peek: boolean, urgent: boolean, from: Uint8Array, out: Int32Array]
  ): number;
  /** Receives into `count` slots of `buffer`, then packs the payloads at its start. */
  receiveMany(
    fd: number,
    count: number,
    slot: number,
    buffer: Uint8Array,
    from: Uint8Array,
    out: Int32Array,
  ): number;
  /** `pairs` alternates a payload and its address. */
  sendMany(fd: number, pairs: readonly Uint8Array[]): number;

  /** An integer option by its name in C. */
  getOption(fd: number, name: string): number;
  setOption(fd: number, name: string, value: number): number;
  /** Any option by the system's numbers. Reading one returns its length, which can exceed that of `out`. */
  getOptionBytes(fd: number, level: number, name: number, out: Uint8Array): number;
  setOptionBytes(fd: number, level: number, name: number, value: Uint8Array): number;
  /** Writes libuv's number for the pending error, or 0. */
  takeError(fd: number, out: Int32Array): number;
  /** Empties the queue of errors of a socket that has `IP_RECVERR`. It does nothing on any other. */
  dropErrorQueue(fd: number): number;
  /** In seconds, or -1 for off. */
  getLinger(fd: number, out: Int32Array): number;
  setLinger(fd: number, seconds: number): number;
  setMembership(fd: number, join: boolean, group: Uint8Array, via: Uint8Array): number;
  setMulticastInterface(fd: number, via: Uint8Array): number;
  /** Writes the pid, uid and gid. */
  peerCredentials(fd: number, out: Int32Array): number;
}
