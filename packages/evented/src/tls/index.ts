// An entry of its own, so that the main one loads no crypto.
export {
  type TlsAcceptOptions,
  type TlsConnectOptions,
  TlsStream,
  type TlsUpgradeOptions,
} from './tls-stream.js';
