import { suite } from '../harness/suite.ts';
import { runBadEndings } from './bad-endings.ts';
import { unlessOpenssl } from './connection-fixtures.ts';

const test = suite('connections that end badly');

let seed = Number(process.env.TEST_SEED ?? 10);
for (const secure of [false, true]) {
  for (const cutBy of ['timeouts', 'grace']) {
    const options = { seed: seed++, count: 150, secure, cutBy };
    test(
      `${secure ? 'over TLS' : 'plain'}, cut off by ${cutBy}`,
      (context) => runBadEndings(context, options),
      {
        skip: secure && unlessOpenssl,
      },
    );
  }
}

test.run();
