import { EventLoop, Fd, type Ready, Socket } from '@edgewise/core';
import { claimDescriptor, throwLater } from '@edgewise/core/internal';
import { SourceEnd } from './source-end.js';
import type { UserModule } from './user-module.js';

// A source is armed again only when its handler has finished, so calls never overlap.
const ONESHOT = { mode: 'oneshot' } as const;

interface Watched {
  readonly fd: Fd;
  readonly id: number;
  running?: Promise<void>;
  removed?: boolean;
}

/** The registered sources that one worker polls. */
export class Sources {
  readonly #user: UserModule;
  readonly #watched = new Map<number, Watched>();
  #loop: EventLoop | undefined;

  constructor(user: UserModule) {
    this.#user = user;
  }

  add(watch: number, key: string, interest: Ready, name: string): void {
    const handler = this.#user.exported(name);
    const loop = this.#runningLoop();
    // The pool keeps the handover open until this request has been answered.
    const fd = adopt(claimDescriptor(key) as number);
    const sourceEnd = new SourceEnd(fd, interest);

    const end = () => {
      this.#watched.delete(watch);
      fd.close();
      this.#user.tell({ kind: 'unwatched', watch });
    };
    const handle = async (ready: Ready) => {
      try {
        const hasEnded = sourceEnd.expect(ready);
        await handler(fd, ready, this.#user.state);
        if (watched.removed) return;
        if (fd.closed || hasEnded()) end();
        else loop.reregister(watched.id, interest, ONESHOT);
      } catch (error) {
        // In this order, so that whoever hears of the error can register the source again.
        end();
        this.#user.report(error);
      }
    };
    const onEvent = (ready: Ready) => {
      watched.running = this.#user.track(handle(ready));
    };
    let watched: Watched;
    try {
      watched = { fd, id: loop.register(fd, interest, onEvent, ONESHOT) };
    } catch (error) {
      fd.close();
      throw error;
    }
    this.#watched.set(watch, watched);
  }

  /** Resolves once the handler has finished. The entry stays until then, for a second caller to wait on. */
  async remove(watch: number): Promise<void> {
    const watched = this.#watched.get(watch);
    if (watched === undefined) return;
    watched.removed = true;
    this.#loop?.deregister(watched.id);
    await watched.running;
    this.#watched.delete(watch);
    watched.fd.close();
  }

  removeAll(): void {
    for (const watch of this.#watched.keys()) void this.remove(watch);
  }

  #runningLoop(): EventLoop {
    if (this.#loop) return this.#loop;
    this.#loop = new EventLoop();
    this.#loop.run({ keepAlive: true }).catch(throwLater);
    return this.#loop;
  }
}

function adopt(fd: number): Fd {
  try {
    return Socket.adopt(fd);
  } catch {
    return Fd.adopt(fd);
  }
}
