// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import type { Wait } from '@edgewise/evented';
import { DISH, RADIO } from '../constants.js';
import { socketClosed } from '../errors.js';
import { type Message, type MessageLike, toGroup } from '../message.js';
import { portOf } from '../socket/endpoint.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

export interface RadioGroupOptions {
  /** At most 255 bytes, none of them zero. */
  group: Buffer | string;
}

export interface DishGroupOptions {
  group: Buffer;
}

/** Sends single frames to every Dish in a group, and drops them for those that are full. */
export class Radio extends Socket {
  constructor(options?: SocketOptions<Radio>) {
    super(RADIO, options);
  }

  /** Sends one frame, and resolves once libzmq has a copy. A call that is aborted or times out sends nothing. */
  send(message: MessageLike, options: RadioGroupOptions & Wait, wait?: Wait): Promise<void> {
    return portOf(this).sendLabelled(message, options, wait);
  }
}
export interface Radio extends Writable<MessageLike, [RadioGroupOptions]> {}
equip(Radio, 'sends');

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
equip(Dish, 'receives');

function changeMembership(dish: Dish, action: 'join' | 'leave', groups: unknown[]): void {
  if (dish.closed) throw socketClosed(action);
  for (const group of groups.map(toGroup)) portOf(dish).channel.control().membership(action, group);
}
