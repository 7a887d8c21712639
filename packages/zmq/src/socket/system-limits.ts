// libzmq only stores these options, and gives them to the system later, on an I/O thread, for each connection. If the
// system refuses one there, libzmq drops the connection without a word, or aborts. So they are checked when set.
import { codeOf, rangeError } from '@edgewise/core/internal';
import type { OptionValue } from '../driver/driver.js';
import * as Z from '../libzmq/constants.js';
import { zmqError } from '../libzmq/errors.js';
import { type Context, openSocket } from './context.js';

type Limit = readonly [min: number, max: number, unit: string];

const onLinux = process.platform === 'linux';

/** Linux has MAX_TCP_KEEPIDLE and MAX_TCP_KEEPINTVL. Elsewhere the time becomes milliseconds in 32 bits. */
const KEEPALIVE_TIME: Limit = onLinux ? [1, 32_767, 'seconds'] : [0, 2_147_483, 'seconds'];

const DEVICE_REFUSALS: Record<string, string | undefined> = {
  ENODEV: 'There is no such network device',
  ENOTSUP: 'The libzmq in use was built without SO_BINDTODEVICE',
  EPERM: 'This process may not keep a socket to one network device',
};

const LIMITS: Record<number, Limit | undefined> = {
  [Z.TCP_KEEPALIVE_IDLE]: KEEPALIVE_TIME,
  [Z.TCP_KEEPALIVE_INTVL]: KEEPALIVE_TIME,
  [Z.TCP_KEEPALIVE_CNT]: onLinux ? [1, 127, 'probes'] : undefined,
  [Z.MULTICAST_HOPS]: [0, 255, 'hops'],
  [Z.TOS]: [0, 255, 'as one byte'],
};

/** Throws if the system would refuse the value. A negative number is libzmq's to take as "unset", or to refuse. */
export function checkSystemAccepts(context: Context, id: number, name: string, value: OptionValue): void {
  if (id === Z.BINDTODEVICE && Buffer.isBuffer(value) && value.length > 0) tryDevice(context, name, value);
  const limit = LIMITS[id];
  if (limit === undefined || typeof value !== 'number' || value < 0) return;
  const [min, max, unit] = limit;
  if (value < min || value > max) throw rangeError(name, `from ${min} to ${max} ${unit}`, value);
}

/** Unlike a connect, a bind applies the device at once and reports a refusal. */
function tryDevice(context: Context, name: string, device: Buffer): void {
  const probe = openSocket(context, Z.PUSH);
  try {
    probe.setOption(Z.BINDTODEVICE, 'String', name, device);
    probe.bind('tcp://127.0.0.1:*');
  } catch (error) {
    const code = String(codeOf(error));
    if (DEVICE_REFUSALS[code]) throw zmqError(code, `set ${name} to ${device}`, DEVICE_REFUSALS[code]);
  } finally {
    probe.close();
  }
}
