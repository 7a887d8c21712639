// A program may name `Outlet` without the type of its values.
import type { Fanout, Outlet, Sender } from '@edgewise/evented';

export function addAll(fanout: Fanout<string>, senders: Sender<string>[]): Outlet[] {
  return senders.map((sender) => fanout.add(sender));
}
