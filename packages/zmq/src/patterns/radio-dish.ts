// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import type { Wait } from '@edgewise/evented';
import { DISH, RADIO } from '../libzmq/constants.js';
import { socketClosed } from '../libzmq/errors.js';
import { type Message, type MessageLike, toGroup } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';
import { callsOf } from '../socket/socket-handle.js';

export interface RadioGroupOptions {
  /** At most 255 bytes, or 127 over `udp://`. It ends at its first zero byte, if it has one. */
  group: Buffer | string;
}

export interface DishGroupOptions {
  group: Buffer;
}

/**
 * Sends single frames to every Dish in a group, and drops them for those that are full. Once it has connected to a
 * `udp://` address, a group has at most 127 bytes, and a send rejects with `EMSGSIZE` if the frame, the group and one
 * more byte come to over 8,192 bytes.
 */
export class Radio extends Socket {
  constructor(options?: SocketOptions<Radio>) {
    super(RADIO, options);
  }

  /** Sends one frame, and resolves once libzmq has a copy. A call that is aborted or times out sends nothing. */
  send(message: MessageLike, options: RadioGroupOptions & Wait, wait?: Wait): Promise<void> {
    return callsOf(this).sendLabelled(message, options, wait);
  }
}
export interface Radio extends Writable<MessageLike, [RadioGroupOptions]> {}
equip(Radio, RADIO);

/** Receives what Radios send to the groups that it has joined. */
export class Dish extends Socket {
  constructor(options?: SocketOptions<Dish>) {
    super(DISH, options);
  }

  join(...groups: (Buffer | string)[]): void {
    changeMembership(this, 'join', groups);
  }

  leave(...groups: (Buffer | string)[]): void {
    changeMembership(this, 'leave', groups);
  }
}
export interface Dish extends Readable<[Message, DishGroupOptions]> {}
equip(Dish, DISH);

function changeMembership(dish: Dish, action: 'join' | 'leave', groups: unknown[]): void {
  if (dish.closed) throw socketClosed(action);
  for (const group of groups.map(toGroup)) callsOf(dish).io.control().membership(action, group);
}
