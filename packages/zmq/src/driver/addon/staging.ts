// JavaScript's side of the layout that native/transfer.cc describes.
import { checkBytes, Slab } from '@edgewise/core/internal';
import { zmqError } from '../../libzmq/errors.js';
import { prepareLoan } from '../lending.js';
import type { Native } from './native.js';

const MORE = 1;
const SEPARATE = 2;
const LENT = 4;

/** A frame up to this size is copied into the staging area, which costs less than having the addon find its bytes. */
const LARGEST_STAGED = 8192;
/** A string up to this length is encoded by a loop, which costs less than a call into Node's encoder. */
const LONGEST_LOOPED = 32;
/** The addon starts on a message only while this much of the slab is left. */
const SLAB_RESERVE = 8 * 1024;
const SLAB_SIZE = 64 * 1024;
/** A batch whose frames are larger than this on average gets ballast. */
const LARGE_FRAME = 2048;
/** A longer array would not be made in the young generation's own pages. */
const MOST_BALLAST_SLOTS = 16_000;

function isDetached(bytes: Uint8Array): boolean {
  try {
    checkBytes('frame', bytes);
    return false;
  } catch {
    return true;
  }
}

/** The latest garbage is stored here, or V8 would optimise the allocation away. */
const ballast: unknown[] = [];

/**
 * Large frames leave next to nothing on the JavaScript heap, so minor collections come too seldom to free them, and
 * V8 marks the whole heap instead. This makes garbage, a quarter of their size at most, to bring minor collections
 * on. The row zmq-receive-heap shows the gain.
 */
function hastenMinorCollection(bytes: number): void {
  ballast[0] = new Array(Math.min(Math.floor(bytes / 32), MOST_BALLAST_SLOTS));
}

/** Lays out messages for `native.send`. A thread has only one, so no user's code may run while it is filled. */
export class Loader {
  /** How many frames are staged. */
  frames = 0;
  readonly #bytes: Buffer;
  readonly #descriptors: Int32Array;
  readonly #separate: Native['separate'];
  #used = 0;

  constructor({ staged, descriptors, separate }: Native) {
    this.#bytes = Buffer.from(staged.buffer);
    this.#descriptors = descriptors;
    this.#separate = separate;
  }

  /** Whether it is worth adding another message to the batch. */
  get hasRoom(): boolean {
    return (
      this.#separate.length === 0 &&
      this.frames < this.#descriptors.length &&
      this.#used + LARGEST_STAGED <= this.#bytes.length
    );
  }

  clear(): void {
    this.frames = this.#used = 0;
    if (this.#separate.length > 0) this.#separate.length = 0;
  }

  /**
   * Adds a message, unless it is empty, needs `toFrames`, or is too long to join others. After false,
   * nothing more may be added.
   */
  add(message: unknown, lends: boolean): boolean {
    if (!Array.isArray(message)) return this.#addFrame(message, 0, lends);
    const { frames } = this;
    const last = message.length - 1;
    if (frames > 0 && frames + last >= this.#descriptors.length) return false;
    for (let i = 0; i <= last; i++) {
      if (this.#addFrame(message[i], i < last ? MORE : 0, lends)) continue;
      this.frames = frames;
      return false;
    }
    return last >= 0;
  }

  /** Stages a message of one small frame for `native.sendFrame`, and returns its size. For any other it returns -1. */
  stageAlone(message: unknown): number {
    if (typeof message === 'string') return message.length <= LARGEST_STAGED ? this.#write(message, 0) : -1;
    if (!(message instanceof Uint8Array) || message.length === 0 || message.length > LARGEST_STAGED)
      return -1;
    this.#bytes.set(message);
    return message.length;
  }

  /** Stages the name of a peer, whose characters are its bytes, and returns its size. */
  stageName(name: string): number {
    for (let i = 0; i < name.length; i++) this.#bytes[i] = name.charCodeAt(i);
    return name.length;
  }

  #addFrame(frame: unknown, more: number, lends: boolean): boolean {
    const room = this.frames < this.#descriptors.length ? this.#bytes.length - this.#used : -1;
    let size = -1;
    let lent = 0;
    if (frame instanceof Uint8Array) {
      // A view on a transferred buffer looks empty. It is left for `toFrames` to refuse.
      if (frame.length === 0 && isDetached(frame)) return false;
      if (frame.length <= LARGEST_STAGED && frame.length <= room) {
        this.#bytes.set(frame, this.#used);
        size = frame.length;
      } else {
        this.#separate.push(frame);
        if (lends && prepareLoan(frame)) lent = LENT;
      }
    } else if (typeof frame === 'string' || frame === null) {
      const text = frame ?? '';
      if (text.length * 3 <= room) size = this.#write(text, this.#used);
      else this.#separate.push(Buffer.from(text));
    } else return false;
    if (room >= 0) this.#descriptors[this.frames] = (size < 0 ? SEPARATE | lent : size << 2) | more;
    if (size > 0) this.#used += size;
    this.frames++;
    return true;
  }

  #write(text: string, start: number): number {
    const bytes = this.#bytes;
    if (text.length > LONGEST_LOOPED) return bytes.write(text, start);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return bytes.write(text, start);
      bytes[start + i] = code;
    }
    return text.length;
  }
}

/** Calls `native.receive`, and makes messages of what that leaves. */
export class Unloader {
  readonly #native: Native;
  readonly #slab = new Slab(SLAB_SIZE);

  constructor(native: Native) {
    this.#native = native;
  }

  /** Returns the number of messages, or the addon's error. */
  receive(socket: number, limit: number, inbox: { push(message: Buffer[]): void }): number {
    const slab = this.#slab;
    const { descriptors, separate, receive } = this.#native;
    const room = slab.reserve(SLAB_RESERVE);
    const frames = receive(socket, limit, slab.bytes, slab.offset, room);
    if (frames < 0) return frames;

    let messages = 0;
    let separateTaken = 0;
    let bytes = 0;
    let message: Buffer[] | undefined;
    let whole = true;
    for (let i = 0; i < frames; i++) {
      const descriptor = i < descriptors.length ? descriptors[i] : SEPARATE | (i + 1 < frames ? MORE : 0);
      const frame = (
        descriptor & SEPARATE ? separate[separateTaken++] : slab.take(descriptor >> 2)
      ) as Buffer;
      if (frame === undefined) whole = false;
      else bytes += frame.length;
      if (message === undefined) message = [frame];
      else if (message.length === 1) message = [message[0], frame];
      else message.push(frame);
      if (descriptor & MORE || !whole) continue;
      inbox.push(message);
      message = undefined;
      messages++;
    }
    if (bytes > frames * LARGE_FRAME) hastenMinorCollection(bytes);
    if (separateTaken > 0) separate.length = 0;
    // A frame too large for a Buffer always ends its batch, so no message after it has been lost.
    if (!whole)
      throw zmqError('EMSGSIZE', 'receive', 'Dropped a message with a frame too large for a Buffer');
    return messages;
  }
}
