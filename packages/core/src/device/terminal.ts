import { checkBoolean, checkChoice, checkInteger, checkObject, typeError } from '../errors/arguments.js';
import { checked, systemError } from '../errors/errors.js';
import { native } from '../platform/native.js';
import { numberOf } from './descriptor-number.js';

/** A setting that is left out stays as it is. Any other key is a `TypeError`. */
export interface TerminalSettings {
  /**
   * True passes every byte unchanged and at once, with no echo, no line editing and no keys for signals. Ctrl-S
   * and Ctrl-Q pass too, unless `flowControl` is `'software'`. False restores echo, editing and signals.
   */
  readonly raw?: boolean | undefined;
  /** Any rate that the driver can come within 2% of. */
  readonly baudRate?: number | undefined;
  readonly dataBits?: 5 | 6 | 7 | 8 | undefined;
  readonly stopBits?: 1 | 2 | undefined;
  readonly parity?: 'none' | 'even' | 'odd' | undefined;
  /** `'hardware'` is RTS and CTS, and `'software'` is XON and XOFF in both directions. */
  readonly flowControl?: 'none' | 'hardware' | 'software' | undefined;
}

/** Converts one setting to and from the addon's number for it. */
interface Field {
  encode(name: string, value: unknown): number;
  decode(number: number): unknown;
}

const count = (min: number, max?: number): Field => ({
  encode: (name, value) => checkInteger(name, value, min, max),
  decode: (number) => number,
});

const choice = (...choices: string[]): Field => ({
  encode: (name, value) => choices.indexOf(checkChoice(name, value as string, choices)),
  decode: (number) => `'${choices[number]}'`,
});

// The order of the fields, and of their choices, mirrors native/posix/terminal.cc.
const FIELDS: Record<keyof TerminalSettings, Field> = {
  raw: { encode: (name, value) => Number(checkBoolean(name, value)), decode: Boolean },
  baudRate: count(1),
  dataBits: count(5, 8),
  stopBits: count(1, 2),
  parity: choice('none', 'even', 'odd'),
  flowControl: choice('none', 'hardware', 'software'),
};
const NAMES = Object.keys(FIELDS) as (keyof TerminalSettings)[];
const UNCHANGED = -1;
/** Room for any system's `termios`. */
const STATE_SIZE = 128;
/** A driver reports the rate that its clock can make. Linux itself takes two rates this close as the same. */
const RATE_TOLERANCE = 0.02;

/**
 * Configures a serial line or a terminal, at once. The settings belong to the device, and so outlast the handle.
 *
 * The system reports success even if the driver ignores a setting, so the settings are read back. If one was not
 * applied, all are put back as they were, and this throws an `EINVAL` that names it. A pseudo-terminal on Linux,
 * for one, has only 8 data bits and no parity.
 *
 * @example
 * const line = ByteStream.open('/dev/ttyUSB0', 'r+');
 * configureTerminal(line, { raw: true, baudRate: 115_200 });
 */
export function configureTerminal(
  source: number | { readonly fd: number },
  settings: TerminalSettings,
): void {
  const wanted = encodeSettings(settings);
  const fd = numberOf(source, 'tcgetattr');
  const before = new Uint8Array(STATE_SIZE);
  const actual = new Int32Array(NAMES.length);
  checked(native.readTerminal(fd, before, actual), 'tcgetattr');
  try {
    checked(native.writeTerminal(fd, before, wanted), 'tcsetattr');
    checked(native.readTerminal(fd, new Uint8Array(STATE_SIZE), actual), 'tcgetattr');
    checkApplied(wanted, actual);
  } catch (error) {
    native.writeTerminal(fd, before, wanted.fill(UNCHANGED));
    throw error;
  }
}

function encodeSettings(settings: TerminalSettings): Int32Array {
  for (const [key, value] of Object.entries(checkObject('settings', settings))) {
    if (value !== undefined && !Object.hasOwn(FIELDS, key))
      throw typeError(key, `left out, as the only settings are ${NAMES.join(', ')}`, value);
  }
  return Int32Array.from(NAMES, (name) =>
    settings[name] === undefined ? UNCHANGED : FIELDS[name].encode(name, settings[name]),
  );
}

function checkApplied(wanted: Int32Array, actual: Int32Array): void {
  const refused = NAMES.flatMap((name, i) => {
    const tolerance = name === 'baudRate' ? wanted[i] * RATE_TOLERANCE : 0;
    if (wanted[i] === UNCHANGED || Math.abs(actual[i] - wanted[i]) <= tolerance) return [];
    const { decode } = FIELDS[name];
    return `${name} ${decode(wanted[i])} (it has ${decode(actual[i])})`;
  });
  if (refused.length > 0)
    throw systemError('EINVAL', 'tcsetattr', undefined, `the device did not take ${refused.join(' or ')}`);
}
