// Short TCP connections, each of which carries its own number there and back.
import { lines, TcpListener, TcpStream } from '@edgewise/evented';
import { Dice } from './dice.ts';
import { CONNECTIONS, type Progress } from './progress.ts';

const AT_ONCE = 32;

// The server closes first. The client would otherwise run out of ports, each held for a minute by TIME_WAIT.
async function answer(stream: TcpStream): Promise<void> {
  using frames = stream.framed(lines());
  try {
    await frames.send(await frames.receive());
  } catch (error) {
    // Some clients give up, or reset.
    const { code = '' } = error as { code?: string };
    if (!['ERR_END_OF_STREAM', 'ECONNRESET', 'EPIPE'].includes(code)) throw error;
  }
}

async function call(listener: TcpListener, id: number, dice: Dice, progress: Progress): Promise<void> {
  const connect = TcpStream.connect.bind(TcpStream, listener.localAddress);
  if (dice.below(16) === 0) await dice.cancelling(progress, async (wait) => (await connect(wait)).reset());
  using stream = await connect();
  await stream.write(`${id}\n`);
  let reply: Buffer | undefined;
  if (dice.below(4) === 0) {
    await dice.cancelling(progress, async (wait) => {
      reply = await stream.readToEnd(wait);
    });
  }
  reply ??= await stream.readToEnd();
  if (String(reply) !== `${id}\n`) throw new Error(`Connection ${id} got ${JSON.stringify(String(reply))}`);
  Atomics.add(progress, CONNECTIONS, 1n);
}

export async function churn(count: number, seed: number, progress: Progress): Promise<void> {
  const dice = new Dice(seed);
  using listener = await TcpListener.bind();
  let next = 0;
  async function callOneByOne(): Promise<void> {
    while (next < count) await call(listener, next++, dice, progress);
  }
  await new Promise((resolve, reject) => {
    listener['@@observable']().subscribe({ next: (stream) => answer(stream).catch(reject), error: reject });
    Promise.all(Array.from({ length: AT_ONCE }, callOneByOne)).then(resolve, reject);
  });
}
