// Each running handler has a signal of its own, so that any listeners which it leaves behind are collected with the
// signal. But making a signal takes a tenth of the CPU of a short connection (row serve-short). So a signal that its
// handler has left without listeners goes to a later handler.
import { DirectController } from '@edgewise/core/internal';

/** `AbortSignal.any` leaves a record on a signal that cannot be seen or removed, so no signal is used for ever. */
const MOST_USES = 32;
const MOST_SPARE = 256;

export class HandlerController extends DirectController {
  uses = 0;
}

/** The controllers of one server that no handler has at present. */
export class SpareControllers {
  readonly #spare: HandlerController[] = [];

  take(): HandlerController {
    return this.#spare.pop() ?? new HandlerController();
  }

  /** Hears that the controller's handler is done. */
  offer(controller: HandlerController): void {
    if (++controller.uses < MOST_USES && this.#spare.length < MOST_SPARE && !controller.watched)
      this.#spare.push(controller);
  }
}
