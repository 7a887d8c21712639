// The part of the zeromq package that its driver uses, with the methods that its own types keep protected.
import type { Event } from '../../libzmq/event.js';
import type { Capability, OptionKind, OptionValue } from '../driver.js';

type OptionMethods = { [Kind in OptionKind as `get${Kind}Option`]: (id: number) => OptionValue } & {
  [Kind in OptionKind as `set${Kind}Option`]: (id: number, value: OptionValue) => void;
};

export interface RawSocket extends OptionMethods {
  readonly context: RawContext;
  readonly closed: boolean;
  readonly readable: boolean;
  readonly writable: boolean;
  readonly events: { receive(): Promise<Event> };
  send(message: unknown, options?: object): Promise<void>;
  receive(): Promise<unknown[]>;
  bindSync(address: string): void;
  connect(address: string): void;
  disconnect(address: string): void;
  join(group: Buffer): void;
  leave(group: Buffer): void;
  close(): void;
}

export type RawContext = Pick<OptionMethods, 'getInt32Option' | 'setInt32Option'>;

export interface Zeromq {
  readonly version: string;
  readonly capability: Capability;
  readonly context: RawContext;
  readonly Context: new () => RawContext;
  readonly Socket: new (type: number, options: { context: RawContext }) => RawSocket;
  curveKeyPair(): { publicKey: string; secretKey: string };
}
