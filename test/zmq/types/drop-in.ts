// Never run: `npm run typecheck` checks that programs typed for zeromq compile, and that its mistakes do not.
import type { Receiver, Sender } from '@edgewise/evented';
import zmq, {
  type Event,
  type EventOfType,
  type EventSubscriber,
  type EventType,
  type Message,
  type MessageLike,
  type Readable,
  type RouterConnectOptions,
  type SocketOptions,
  type StreamConnectOptions,
  type Writable,
} from '@edgewise/zmq';
import { Dish, Radio, Server } from '@edgewise/zmq/draft';
import * as zeromq from 'zeromq';

const options: SocketOptions<zmq.Dealer> = { context: new zmq.Context({ blocky: false }), routingId: 'me' };
const dealer = new zmq.Dealer(options);
dealer satisfies zmq.Socket & Readable & Writable & Receiver<Buffer[]> & Sender<MessageLike | MessageLike[]>;
dealer.events satisfies EventSubscriber & Receiver<Event>;
for await (const frames of dealer) frames satisfies Message[];
await dealer.send(['text', 1, null, new Uint16Array(1)], { timeout: 1 });
dealer.events.on('connect:retry', ({ interval, address }) => interval + address.length);
dealer.events.on('handshake:error:auth', ({ error }) => error.status satisfies 300 | 400 | 500);
new zmq.XPublisher({ verbosity: 'allSubs' });
new zmq.Router().connect('inproc://a', { routingId: 'a' } satisfies RouterConnectOptions &
  StreamConnectOptions);
new zmq.Proxy(new zmq.Router(), dealer).frontEnd.mandatory = true;
(await new zmq.Stream().receive()) satisfies [Buffer, Buffer];
(await new Dish().receive())[1].group satisfies Buffer;
await new Server().send('x', { routingId: 1 });
await new Radio().sendAll([['x', { group: 'a' }]]);

declare const theirs: { event: zeromq.Event; type: zeromq.EventType; bind: zeromq.EventOfType<'bind:error'> };
declare const ours: { event: Event; type: EventType; bind: EventOfType<'bind:error'> };
theirs satisfies typeof ours;
ours satisfies typeof theirs;
declare const theirOptions: Omit<zeromq.SocketOptions<zeromq.Router>, 'context'>;
declare const theirName: keyof typeof theirOptions;
theirOptions satisfies SocketOptions<zmq.Router>;
theirName satisfies keyof SocketOptions<zmq.Router>;

const wrapped = zmq.wrap(new zeromq.Dealer());
wrapped satisfies Receiver<Buffer[]> & Sender<MessageLike | MessageLike[]>;
await zmq.bridge(wrapped, dealer, { transform: ([topic]) => [topic, 'x'] });

// @ts-expect-error
new zmq.Publisher().receive();
// @ts-expect-error
new zmq.Subscriber().send('x');
// @ts-expect-error
zmq.wrap(new zeromq.Publisher()).receive();
// @ts-expect-error
new zmq.Pull({ sendTimeout: 1 });
// @ts-expect-error
new zmq.Pull({ lastEndpoint: 'x' });
// @ts-expect-error
new zmq.Pull({ closed: true });
// @ts-expect-error
dealer.send({});
// @ts-expect-error
new zmq.Stream().send('x');
// @ts-expect-error
new Radio().send('x');
// @ts-expect-error
dealer.events.on('end', ({ address }) => address);
