import { Observable, type Observer, type Subscription } from 'rxjs';

/**
 * Subscribes until `scope` is unsubscribed. Adding the result of `subscribe` to it would be too late for a
 * source that emits before that call returns.
 */
export function subscribeWithin<T>(scope: Subscription, source: Observable<T>, observer: Observer<T>): void {
  new Observable<T>((subscriber) => {
    scope.add(subscriber);
    return source.subscribe(subscriber);
  }).subscribe(observer);
}
