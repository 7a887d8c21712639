import { typeError } from '@edgewise/core/internal';
import { Observable } from 'rxjs';
import type { Receiver } from '../flow/receiver.js';

export function checkReceiver<T>(receiver: Receiver<T>): Receiver<T> {
  if (typeof receiver?.['@@observable'] === 'function') return receiver;
  throw typeError('receiver', 'a Receiver', receiver);
}

/**
 * The values of a receiver. It reads only while subscribed, and emits all that is ready with no promise in
 * between. Unsubscribing is immediate, consumes nothing and leaves the receiver open.
 *
 * @example
 * observe(stdin().framed(lines())).pipe(take(3)).subscribe(console.log);
 */
export function observe<T>(receiver: Receiver<T>): Observable<T> {
  checkReceiver(receiver);
  return new Observable((subscriber) => receiver['@@observable']().subscribe(subscriber));
}
