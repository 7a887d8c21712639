// The sockets that libzmq still calls drafts. They need `capability.draft`.
export * from './draft-api.js';
export * as default from './draft-api.js';
