// Handlers that read a registered source in each way, and send what each call has read.
import { readSync } from 'node:fs';
import { WOULD_BLOCK } from '@edgewise/core';
import { ChannelSender } from '@edgewise/evented';

const buffer = Buffer.alloc(2);
const show = (count) => (count === WOULD_BLOCK ? 'nothing' : buffer.toString('utf8', 0, count));

export const init = (handle) => ChannelSender.from(handle);

export const once = (fd, _ready, reads) => reads.send(show(fd.read(buffer)));

export const byNumber = (fd, _ready, reads) => reads.send(show(readSync(fd.fd, buffer)));

export const vector = (fd, _ready, reads) => reads.send(show(fd.readv([buffer])));

export function byNumberOrError(fd, ready, reads) {
  try {
    return byNumber(fd, ready, reads);
  } catch (error) {
    return reads.send(error.code);
  }
}

export const twice = (...args) => Promise.all([once(...args), once(...args)]);

export const twiceByNumber = (...args) => Promise.all([byNumber(...args), byNumber(...args)]);

export function drain(fd, _ready, reads) {
  for (let count = 1; count !== 0; ) {
    count = fd.read(buffer);
    if (count === WOULD_BLOCK) return;
    reads.trySend(show(count));
  }
}

export function drainPackets(fd, _ready, reads) {
  for (let message; !message?.end; ) {
    message = fd.receiveMessage(buffer);
    if (message === WOULD_BLOCK) return;
    reads.trySend(message.end ? 'end' : show(message.length));
  }
}

export function write(fd, _ready, reads) {
  try {
    fd.write('x');
  } catch (error) {
    reads.trySend(error.code);
  }
}
