import type { Wait } from '@edgewise/core';
import { codeOf, Ready } from '@edgewise/core/internal';
import { Stop } from '../driver/driver.js';
import type { SocketIo } from '../io/socket-io.js';
import { XPUB_MANUAL } from '../libzmq/constants.js';
import { addressesPeers } from '../libzmq/socket-types.js';

const { READABLE, WRITABLE } = Ready;

const BATCH = 128;

/** If the target is full for this long, a source that `drainsEarly` is handed back to JavaScript, to read ahead. */
const STALL_MS = 200;

/** Moves the messages of one direction of a bridge inside the addon. */
export class Forwarder {
  readonly #source: SocketIo;
  readonly #target: SocketIo;
  readonly #capture: SocketIo | undefined;

  private constructor(source: SocketIo, target: SocketIo, capture: SocketIo | undefined) {
    this.#source = source;
    this.#target = target;
    this.#capture = capture;
  }

  /** Undefined if the messages have to be seen in JavaScript, or the driver cannot do without. */
  static between(source: SocketIo, target: SocketIo, capture: SocketIo | undefined): Forwarder | undefined {
    const outlets = capture ? [target, capture] : [target];
    const possible =
      outlets.every(({ output }) => output.takesAnyForm) &&
      [source, ...outlets].every(({ driver, type }) => driver.forward !== undefined && !type.draft) &&
      // A manual XPublisher has to see each of its own receives and sends.
      ![source, ...outlets].some(({ settings }) => settings.given(XPUB_MANUAL)) &&
      !(capture && addressesPeers(capture.type));
    return possible ? new Forwarder(source, target, capture) : undefined;
  }

  /** Moves messages, waiting for whatever stops it, until the next one has to go through JavaScript. */
  async run(wait: Wait): Promise<void> {
    const { input } = this.#source;
    input.forwarders++;
    try {
      for (let awaited: Stop = Stop.SOURCE_EMPTY; !input.holdsMessages && awaited !== Stop.TARGET_REFUSED; ) {
        const limited = awaited === Stop.TARGET_FULL && input.drainsEarly;
        awaited = await this.#moveWhenPossible(awaited, limited ? { ...wait, timeout: STALL_MS } : wait);
      }
    } catch (error) {
      if (codeOf(error) !== 'ETIMEDOUT' || wait.signal?.aborted) throw error;
    } finally {
      input.forwarders--;
    }
  }

  /** Waits in the lane of the socket that last stopped the moving, then moves on. Resolves to the next reason to stop. */
  #moveWhenPossible(awaited: Stop, wait: Wait): Promise<Stop> {
    const reading = awaited === Stop.SOURCE_EMPTY;
    const outlet = awaited === Stop.TARGET_FULL ? this.#target : this.#capture;
    const { commands, evented } = reading ? this.#source : (outlet as SocketIo);
    const attempt = () => {
      const stop = this.#source.input.holdsMessages ? Stop.LIMIT_REACHED : this.#move(awaited);
      if (stop === Stop.LIMIT_REACHED) return Stop.SOURCE_EMPTY;
      return stop === awaited ? commands.blocked(reading ? READABLE : WRITABLE) : stop;
    };
    return reading ? evented.readWith(attempt, wait) : evented.writeWith(attempt, wait);
  }

  #move(awaited: Stop): Stop {
    const source = this.#source;
    const target = this.#target;
    const capture = this.#capture;
    target.commands.beforeSend();
    capture?.commands.beforeSend();
    const limit = Math.min(BATCH, target.commands.sendsAllowed, capture?.commands.sendsAllowed ?? Infinity);
    const result = source.driver.forward?.(target.driver, capture?.driver, limit) as number;
    const moved = result >> 3;
    const stop = (result & 7) as Stop;
    if (moved > 0) {
      source.commands.received();
      source.input.received += moved;
      target.commands.sent(moved);
      capture?.commands.sent(moved);
    } else if (stop !== awaited) source.commands.called();
    // When one peer of the target is full, JavaScript takes over, so that the messages for its other peers can pass.
    return stop === Stop.TARGET_FULL && addressesPeers(target.type) ? Stop.TARGET_REFUSED : stop;
  }
}
