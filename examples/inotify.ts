// Prints the name of each file that is written in a folder. For Linux.
// Edgewise has no call that makes an inotify descriptor, so koffi makes it, and a PacketStream reads it.
// Usage: inotify.ts <folder>
import { getSystemErrorName } from 'node:util';
import { PacketStream } from '@edgewise/evented';
import koffi from 'koffi';

const [IN_CLOEXEC, IN_CLOSE_WRITE, IN_Q_OVERFLOW] = [0x80000, 0x8, 0x4000];

const [folder] = process.argv.slice(2);
if (folder === undefined) throw new Error('Give a folder to watch');

const libc = koffi.load('libc.so.6');
const init = libc.func('int inotify_init1(int flags)');
const addWatch = libc.func('int inotify_add_watch(int fd, const char *path, uint32_t mask)');

function checked(result: number): number {
  if (result < 0) throw new Error(`Cannot watch ${folder}: ${getSystemErrorName(-koffi.errno())}`);
  return result;
}

using events = PacketStream.fromFd(checked(init(IN_CLOEXEC)), { owned: true });
checked(addWatch(events.fd, folder, IN_CLOSE_WRITE));
console.log(`watching ${folder}`);

// A read gives whole events. Each has 16 bytes of header, which ends with the length of the padded name after it.
for await (const packet of events) {
  for (let at = 0; at < packet.length; at += 16 + packet.readUInt32LE(at + 12)) {
    const mask = packet.readUInt32LE(at + 4);
    if (mask & IN_Q_OVERFLOW) console.log('some events were lost');
    if (mask & IN_CLOSE_WRITE)
      console.log(`written: ${packet.subarray(at + 16, packet.indexOf(0, at + 16))}`);
  }
}
