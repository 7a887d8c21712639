import type { OptionKind, OptionValue, SocketDriver } from '../driver/driver.js';
import * as Z from '../libzmq/constants.js';
import type { SocketType } from '../libzmq/socket-types.js';

const DEFAULT_HIGH_WATER_MARK = 1000;

/** The size of a batch: a quarter of a high-water mark, so that batching keeps close to the mark, and at most `most`. */
export function shareOf(highWaterMark: number, most: number): number {
  return highWaterMark === 0 ? most : Math.max(1, Math.min(most, highWaterMark >> 2));
}

/**
 * A socket's options. It keeps copies of those that waiting depends on. Where the value that the program sets would
 * make libzmq lose messages, it gives libzmq another, and the program still reads back its own.
 */
export class Settings {
  receiveTimeout = -1;
  sendTimeout = -1;
  receiveMark = DEFAULT_HIGH_WATER_MARK;
  sendMark = DEFAULT_HIGH_WATER_MARK;
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #numbers = new Map<number, number>();
  /** What the program reads back, where libzmq has another value. */
  readonly #shown = new Map<number, OptionValue>();

  constructor(type: SocketType, driver: SocketDriver) {
    this.#type = type;
    this.#driver = driver;
    if (type.subscribes) this.set(Z.SNDHWM, 'Int32', 'sendHighWaterMark', DEFAULT_HIGH_WATER_MARK);
  }

  /** The number or the switch that an option was last set to, if it was. Many cannot be read from libzmq. */
  given(id: number): number | undefined {
    return this.#numbers.get(id);
  }

  get(id: number, kind: OptionKind, name: string): OptionValue {
    return this.#shown.get(id) ?? this.#driver.getOption(id, kind, name);
  }

  set(id: number, kind: OptionKind, name: string, value: OptionValue): void {
    const passed = this.#substitute(id, value);
    this.#driver.setOption(id, kind, name, passed);
    this.show(id, passed === value ? undefined : value);
    this.note(id, passed);
  }

  /** Hears of the value that libzmq has for an option. */
  note(id: number, value: OptionValue): void {
    if (typeof value !== 'number' && typeof value !== 'boolean') return;
    const number = Number(value);
    this.#numbers.set(id, number);
    if (id === Z.RCVTIMEO) this.receiveTimeout = number;
    else if (id === Z.SNDTIMEO) this.sendTimeout = number;
    else if (id === Z.RCVHWM) this.receiveMark = number;
    else if (id === Z.SNDHWM) this.sendMark = number;
  }

  /** Makes an option read as `value`, or with `undefined` as libzmq has it. */
  show(id: number, value: OptionValue | undefined): void {
    if (value === undefined) this.#shown.delete(id);
    else this.#shown.set(id, value);
  }

  /** Makes every read of an option go to the driver, which throws now that the socket is closed. */
  close(): void {
    this.#shown.clear();
  }

  #substitute(id: number, value: OptionValue): OptionValue {
    // Past the mark, libzmq drops subscriptions in silence, so it gets 0 for no limit. A negative mark is passed on,
    // for libzmq to refuse.
    if (id === Z.SNDHWM && this.#type.subscribes) return Math.min(value as number, 0);
    // `immediate` is about sending, but also makes libzmq drop what a lost connection had delivered.
    if (id === Z.IMMEDIATE && !this.#type.sends) return typeof value === 'boolean' ? false : 0;
    return value;
  }
}
