import { suite } from '../harness/suite.ts';
import { runBadEndings } from './bad-endings.ts';
import { unlessOpenssl } from './connection-fixtures.ts';

const test = suite('connections that end badly');

test('plain, until time limits', (context) =>
  runBadEndings(context, { seed: 1, count: 24, secure: false, cutBy: 'timeouts' }));

test(
  "over TLS, until the end of serve's grace",
  (context) => runBadEndings(context, { seed: 2, count: 16, secure: true, cutBy: 'grace' }),
  { skip: unlessOpenssl },
);

test.run();
