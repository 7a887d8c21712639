import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { deserializeError } from '@edgewise/core/internal';

/** A message. Only its `payload` may hold values of the user's. */
interface LinkMessage {
  readonly kind: string;
  readonly payload?: unknown;
}

/** If the payload could not be deserialized, it is missing from the message and `unreadable` is the error. */
type OnMessage<In> = (message: In, unreadable: Error | undefined) => void;

const isPrimitive = (value: unknown) => Object(value) !== value;

/** Whether a value is sure to deserialize, and quick to check, as most calls' arguments are. */
function isFlat(value: unknown): boolean {
  if (!Array.isArray(value)) return isPrimitive(value);
  return value.length <= 16 && Object.values(value).every(isPrimitive);
}

/**
 * One side of the port between a pool and a worker.
 *
 * A value can be posted and still fail to deserialize, as when it is nested too deep for the other thread's
 * stack, and the port then tells nothing of the message. So a payload with objects in it is posted by itself,
 * and the rest of its message follows to say what it was for.
 */
export class ThreadLink<In extends LinkMessage, Out extends LinkMessage> {
  readonly #port: MessagePort;
  #listener: OnMessage<In> | undefined;
  /** A payload that was posted by itself, or the error of reading it, until the rest of its message comes. */
  #ahead: { readonly payload?: unknown; readonly unreadable?: Error } | undefined;

  constructor(port: MessagePort) {
    this.#port = port;
  }

  /** Throws, and sends nothing, if the payload cannot be cloned. */
  send(message: Out): void {
    if (isFlat(message.payload)) this.#port.postMessage(message);
    else {
      this.#port.postMessage([message.payload]);
      this.#port.postMessage({ ...message, payload: undefined });
    }
  }

  listen(listener: OnMessage<In>): void {
    this.#listener = listener;
    this.#port.on('message', (posted) => this.#take(posted));
    this.#port.on('messageerror', (cause) => this.#miss(cause));
  }

  /** Delivers what is still in the port, and closes it. */
  close(): void {
    for (let next = this.#nextReadable(); next; next = this.#nextReadable()) this.#take(next.message);
    this.#port.close();
  }

  #nextReadable(): ReturnType<typeof receiveMessageOnPort> {
    for (;;) {
      try {
        return receiveMessageOnPort(this.#port);
      } catch (cause) {
        this.#miss(cause);
      }
    }
  }

  #take(posted: In | [payload: unknown]): void {
    if (Array.isArray(posted)) {
      this.#ahead = { payload: posted[0] };
      return;
    }
    const ahead = this.#ahead;
    this.#ahead = undefined;
    this.#listener?.(ahead ? { ...posted, payload: ahead.payload } : posted, ahead?.unreadable);
  }

  #miss(cause: unknown): void {
    this.#ahead = { unreadable: deserializeError(cause) };
  }
}
