// Every figure is read when Prometheus asks for it, so the path of a message has no code for metrics.
import { type Fanout, type Outlet, reactor, statsOf } from '@edgewise/evented';
import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';

export function bridgeMetrics(feed: object, fanout: Fanout<string>, listener: object) {
  const registry = new Registry();
  // Memory, CPU time, open descriptors, and the delay of the event loop as nodejs_eventloop_lag_*.
  collectDefaultMetrics({ register: registry });

  function gauge(name: string, help: string, read: () => number): void {
    const metric = new Gauge({ name, help, registers: [registry], collect: () => void metric.set(read()) });
  }

  function counter(name: string, help: string, read: () => number): void {
    const collect = () => {
      metric.reset();
      metric.inc(read());
    };
    const metric = new Counter({ name, help, registers: [registry], collect });
  }

  // A counter must never fall, so the totals keep what the clients that have left had counted.
  const retired = { bytes: 0, dropped: 0 };
  const bytesOf = ({ sender }: Outlet<string>) => statsOf(sender).sent;
  const sum = (of: (outlet: Outlet<string>) => number) =>
    fanout.outlets.reduce((all, each) => all + of(each), 0);
  const longestWrite = () =>
    reactor.stats().waiting.reduce((most, { writes, waited }) => Math.max(most, writes && waited), 0);

  counter('bridge_received_messages_total', 'Messages taken from the feed', () => statsOf(feed).received);
  counter('bridge_sent_bytes_total', 'Bytes written to clients', () => retired.bytes + sum(bytesOf));
  counter(
    'bridge_dropped_messages_total',
    'Messages that a client missed',
    () => retired.dropped + sum((each) => each.dropped),
  );
  counter('bridge_connections_total', 'Clients accepted', () => statsOf(listener).received);
  gauge('bridge_open_connections', 'Clients connected now', () => fanout.outlets.length);
  gauge('bridge_queued_messages', 'Messages waiting for clients', () => sum((each) => each.queued));
  gauge('bridge_queued_bytes', 'Bytes waiting for room in sockets', () =>
    sum((each) => statsOf(each.sender).queued),
  );
  gauge('bridge_longest_stall_seconds', 'The longest that a write has waited', () => longestWrite() / 1000);

  /** Call this when an outlet has been removed. */
  function retire(outlet: Outlet<string>): void {
    retired.bytes += bytesOf(outlet);
    retired.dropped += outlet.dropped;
  }

  return { registry, retire };
}
