import { checkChoice } from '@edgewise/core/internal';
import { addonDriver } from './addon/driver.js';
import type { Driver } from './driver.js';
import { zeromqDriver } from './zeromq/driver.js';

// zeromq's Windows binaries export none of libzmq, so the addon has nothing to call there.
const name = process.env.EDGEWISE_ZMQ_DRIVER || (process.platform === 'win32' ? 'zeromq' : 'addon');

/** The driver under the socket classes. The other is never loaded. */
export const driver: Driver =
  checkChoice('EDGEWISE_ZMQ_DRIVER', name, ['addon', 'zeromq']) === 'addon' ? addonDriver() : zeromqDriver();
