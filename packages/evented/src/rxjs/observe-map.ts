import { checkFunction, checkLimit, checkObject } from '@edgewise/core/internal';
import { defer, finalize, from, mergeMap, type Observable, type ObservableInput } from 'rxjs';
import type { Receiver } from '../flow/receiver.js';
import { checkReceiver } from './observe.js';
import { PausableSource } from './pausable-source.js';

export interface ObserveMapOptions {
  /** How many results of `project` may be running at once. Defaults to 1. */
  readonly concurrency?: number | undefined;
}

/**
 * Like `mergeMap` on `observe(receiver)`, but it reads only while a slot is free, so no value waits in
 * memory. Unsubscribing leaves every value that `project` has not been given.
 *
 * @example
 * observeMap(listener, (client) => serve(client), { concurrency: 100 }).subscribe();
 */
export function observeMap<T, R>(
  receiver: Receiver<T>,
  project: (value: T, index: number) => ObservableInput<R>,
  options: ObserveMapOptions = {},
): Observable<R> {
  checkReceiver(receiver);
  checkFunction('project', project);
  const { concurrency = 1 } = checkObject('options', options);
  checkLimit('concurrency', concurrency);
  return defer(() => {
    let running = 0;
    const source = new PausableSource(receiver, () => running >= concurrency);
    const release = finalize<R>(() => {
      running--;
      source.update();
    });
    return source.values.pipe(
      mergeMap((value, index) => {
        running++;
        return release(from(project(value, index)));
      }),
    );
  });
}
