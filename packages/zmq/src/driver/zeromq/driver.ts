// The driver that runs on the sockets of the zeromq package, and needs no addon of ours.
import type { Driver } from '../driver.js';
import { loadZeromq } from '../upstream.js';
import type { Zeromq } from './api.js';
import { attempt } from './outcome.js';
import { demotedPolicy } from './scheduling.js';
import { ZeromqSocket } from './socket.js';

const THREAD_SCHED_POLICY = 4;

export function zeromqDriver(): Driver {
  const zeromq = loadZeromq() as Zeromq;
  return {
    version: zeromq.version,
    capability: zeromq.capability,
    curveKeyPair: () => zeromq.curveKeyPair(),
    context(shared) {
      const context = shared ? zeromq.context : new zeromq.Context();
      let policyChosen = false;
      return {
        getOption: (id) => attempt('get a context option', () => context.getInt32Option(id) as number),
        setOption(id, value) {
          attempt('set a context option', () => context.setInt32Option(id, value));
          policyChosen ||= id === THREAD_SCHED_POLICY;
        },
        socket(type) {
          // The first socket starts the context's threads.
          const policy = policyChosen ? undefined : demotedPolicy();
          if (policy !== undefined) context.setInt32Option(THREAD_SCHED_POLICY, policy);
          policyChosen = true;
          const raw = attempt('create a socket', () => new zeromq.Socket(type, { context }));
          return new ZeromqSocket(raw, false);
        },
      };
    },
  };
}
