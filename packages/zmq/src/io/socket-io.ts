import type { OwnedSocketFile } from '@edgewise/core/internal';
import type { PollEvented, Source } from '@edgewise/evented';
import type { OptionKind, OptionValue, SocketDriver } from '../driver/driver.js';
import { addressesPeers, type SocketType, socketType } from '../libzmq/socket-types.js';
import { Alternation } from './alternation.js';
import { Commands } from './commands.js';
import { Departures } from './departures.js';
import { Input, type SocketParts } from './input.js';
import { Output } from './output.js';
import { Settings } from './settings.js';

interface Resources {
  readonly evented: PollEvented<Source>;
  readonly driver: SocketDriver | undefined;
  readonly files: Map<string, OwnedSocketFile>;
}

// The descriptor is deregistered first, because libzmq closes it on another thread and its number may be reused at once.
function release({ evented, driver, files }: Resources): void {
  for (const file of files.values()) file.remove();
  evented.deregister();
  driver?.close();
}

const unreachable = new FinalizationRegistry(release);

/** One libzmq socket as a source for the reactor: its parts, and their lifetime. Nothing in it waits. */
export class SocketIo implements SocketParts, Resources {
  readonly type: SocketType;
  readonly settings: Settings;
  readonly commands: Commands;
  readonly evented: PollEvented<Source>;
  readonly alternation: Alternation | undefined;
  readonly input: Input;
  readonly output: Output;
  /** The files of its ipc addresses, which libzmq would leave behind. */
  readonly files = new Map<string, OwnedSocketFile>();
  /** The functions to call when it closes. */
  readonly onClose = new Set<() => void>();

  constructor(
    readonly driver: SocketDriver,
    readonly owned: boolean,
  ) {
    const type = socketType(driver.type);
    this.type = type;
    this.settings = new Settings(type, driver);
    this.alternation = type.firstAction && new Alternation(type.firstAction);
    this.commands = new Commands(type, driver, this.settings, owned, {
      allowsCheckup: () => this.input.manual?.allowsCheckup() ?? true,
      readAhead: (signalled) => this.#readAhead(departures, signalled),
      mayHaveRoom: (peer) => this.output.mayHaveRoom(peer),
      canReadAhead: () => this.input.hasRoom,
      mayHaveInput: () => this.input.mayHaveMessage,
    });
    this.evented = this.commands.evented;
    this.input = new Input(this);
    const departures = addressesPeers(type) ? new Departures(this, this.input) : undefined;
    this.output = new Output(this, this.input, departures);
    unreachable.register(
      this,
      { evented: this.evented, driver: owned ? driver : undefined, files: this.files },
      this,
    );
  }

  get closed(): boolean {
    return this.evented.closed || this.driver.lost === true;
  }

  /** The driver, for one call that neither sends nor receives. */
  control(): SocketDriver {
    this.commands.called();
    this.input.manual?.noteUnprotectedCall();
    return this.driver;
  }

  setOption(id: number, kind: OptionKind, name: string, value: OptionValue): void {
    this.commands.called();
    if (!this.closed) this.input.prepareForOption(id, value);
    this.settings.set(id, kind, name, value);
    this.input.noteOption(id, value);
  }

  close(): void {
    unreachable.unregister(this);
    release(this);
    this.input.inbox.clear();
    this.settings.close();
    for (const listener of this.onClose) listener();
  }

  #readAhead(departures: Departures | undefined, signalled: boolean): boolean {
    departures?.check(signalled);
    return this.input.topUp();
  }
}
