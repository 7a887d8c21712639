import { once } from 'node:events';
import { Socket } from 'node:net';
import { rangeError } from '@edgewise/core/internal';
import { bounded } from '../../socket/bounded.js';
import type { Transport } from '../transport.js';
import { WindowsPipeServer } from './pipe-server.js';
import { PipeSource, pipeError } from './pipe-source.js';

/** How the full name of a pipe begins, on this machine or on another. */
const FULL_NAME = /^\\\\[^\\]+\\pipe\\/i;
const LONGEST_PATH = 256;

export const windowsTransport: Transport = {
  pathOf(name) {
    const path = FULL_NAME.test(name) ? name : `\\\\.\\pipe\\${name}`;
    // Windows resolves "..", which can lead out of the folder of pipes and to a file.
    if (path.split(/[\\/]/).includes('..')) throw rangeError('name', 'free of ".." on Windows', name);
    if (path.length > LONGEST_PATH)
      throw rangeError('name', `at most ${LONGEST_PATH} characters long, with its prefix`, name);
    return path;
  },

  listen: (path, backlog) => WindowsPipeServer.listen(path, backlog),

  async connect(path, wait) {
    const pipe = new Socket({ allowHalfOpen: true });
    // Unref'd, since it is the reactor that keeps the process alive while something waits.
    const connect = () =>
      once(pipe.connect({ path }).unref(), 'connect').catch((error) => {
        throw pipeError(error, 'connect', { path });
      });
    try {
      await bounded('connect', { path }, wait, connect);
      return new PipeSource(pipe);
    } catch (error) {
      pipe.destroy();
      throw error;
    }
  },
};
