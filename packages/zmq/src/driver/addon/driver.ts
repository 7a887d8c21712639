// The default driver: libzmq's C API through this package's addon.
import { type ContextDriver, type Driver, FEATURES, type SocketDriver } from '../driver.js';
import { checked, loadNative, native } from './native.js';
import { AddonSocket } from './socket.js';

const KEY_LENGTH = 40;

const unreachable = new FinalizationRegistry<number>((id) => native.closeContext(id));

class AddonContext implements ContextDriver {
  readonly id: number;

  constructor(shared: boolean) {
    this.id = checked(native.openContext(shared), 'create a context');
    unreachable.register(this, this.id);
  }

  getOption(id: number): number {
    return checked(native.getContextOption(this.id, id), 'get a context option');
  }

  setOption(id: number, value: number): void {
    checked(native.setContextOption(this.id, id, value), 'set a context option');
  }

  socket(type: number): SocketDriver {
    return new AddonSocket(this, type);
  }
}

export function addonDriver(): Driver {
  loadNative();
  return {
    version: native.version(),
    capability: Object.fromEntries(FEATURES.map((feature) => [feature, native.has(feature) !== 0])),
    // libzmq asks getnameinfo, which takes a Unix address only in glibc.
    knowsIpcPeers: native.usesGlibc() !== 0,
    context: (shared) => new AddonContext(shared),
    curveKeyPair() {
      const keys = Buffer.alloc(2 * (KEY_LENGTH + 1));
      checked(native.curveKeyPair(keys), 'curveKeyPair');
      const key = (start: number) => keys.toString('latin1', start, start + KEY_LENGTH);
      return { publicKey: key(0), secretKey: key(KEY_LENGTH + 1) };
    },
  };
}
