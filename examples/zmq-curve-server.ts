// A server that admits listed CURVE keys, and answers each client by name.
// Usage: zmq-curve-server.ts NAME=PUBLIC_KEY...
import { authenticate, curveKeyPair, metadataOf, Router } from '@edgewise/zmq';

// A key has 40 characters, of which some may be `=`.
const names = new Map(process.argv.slice(2).map((entry) => [entry.slice(-40), entry.slice(0, -41)]));
authenticate(({ publicKey = '' }) => names.get(publicKey));

const { publicKey, secretKey } = curveKeyPair();
const server = new Router({ curveServer: true, curveSecretKey: secretKey, metadata: ['User-Id'] });
await server.bind('tcp://127.0.0.1:*');
console.log(`Listening on ${server.lastEndpoint} with the key ${publicKey}`);

// The routing id is whatever the client chose. The User-Id is the name that `authenticate` gave.
for await (const message of server) {
  await server.send([...message.slice(0, -1), `Hello, ${metadataOf(message)['User-Id']}`]);
}
