// libzmq only stores these options, and gives them to the system later, on an I/O thread, for each connection. If the
// system refuses one there, libzmq drops the connection without a word, or aborts. So they are checked when set.
import { rangeError } from '@edgewise/core/internal';
import type { OptionValue } from '../driver/driver.js';
import * as Z from '../libzmq/constants.js';

type Limit = readonly [min: number, max: number, unit: string];

const onLinux = process.platform === 'linux';

/** Linux has MAX_TCP_KEEPIDLE and MAX_TCP_KEEPINTVL. Elsewhere the time becomes milliseconds in 32 bits. */
const KEEPALIVE_TIME: Limit = onLinux ? [1, 32_767, 'seconds'] : [0, 2_147_483, 'seconds'];

const LIMITS: Record<number, Limit | undefined> = {
  [Z.TCP_KEEPALIVE_IDLE]: KEEPALIVE_TIME,
  [Z.TCP_KEEPALIVE_INTVL]: KEEPALIVE_TIME,
  [Z.TCP_KEEPALIVE_CNT]: onLinux ? [1, 127, 'probes'] : undefined,
  [Z.MULTICAST_HOPS]: [0, 255, 'hops'],
  [Z.TOS]: [0, 255, 'as one byte'],
};

/** Throws if the system would refuse the value. A negative number is libzmq's to take as "unset", or to refuse. */
export function checkSystemAccepts(id: number, name: string, value: OptionValue): void {
  const limit = LIMITS[id];
  if (limit === undefined || typeof value !== 'number' || value < 0) return;
  const [min, max, unit] = limit;
  if (value < min || value > max) throw rangeError(name, `from ${min} to ${max} ${unit}`, value);
}
