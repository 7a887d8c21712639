// Runs a program under a pseudo-terminal of 30 rows and 100 columns, and passes on all that it prints. For Linux.
// Usage: pty-child.ts <program> [arguments]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { ByteStream, ioctl, stdin, stdout } from '@edgewise/evented';

const [TIOCSPTLCK, TIOCGPTN, TIOCSWINSZ] = [0x40045431, 0x80045430, 0x5414];

const command = process.argv.slice(2);
if (command.length === 0) throw new Error('Give a program to run');

using terminal = ByteStream.open('/dev/ptmx', 'r+');
const number = Buffer.alloc(4);
ioctl(terminal, TIOCSPTLCK, Buffer.alloc(4));
ioctl(terminal, TIOCGPTN, number);
// Setting the size again later sends the program SIGWINCH.
ioctl(terminal, TIOCSWINSZ, new Uint8Array(Uint16Array.of(30, 100, 0, 0).buffer));

// setsid makes it the program's controlling terminal, which Ctrl-C and /dev/tty need.
const childSide = openSync(`/dev/pts/${number.readUInt32LE()}`, constants.O_RDWR | constants.O_NOCTTY);
const child = spawn('setsid', ['--ctty', ...command], { stdio: [childSide, childSide, childSide] });
closeSync(childSide);

// The program may exit before it has read the input, which is no failure.
terminal.sendAll(stdin().unref()).catch(() => {});

// The output can still be unread when the child exits, so this waits for the end of the terminal too.
const [[code]] = await Promise.all([once(child, 'exit'), stdout().sendAll(terminal)]);
process.exitCode = code ?? 1;
