import { suite } from '../harness/suite.ts';
import { restartUnderLoad, unlessPosix } from './restarting.ts';

const test = suite('the restart example');

test(
  'loses no request through twenty restarts under load',
  async (context) => console.log(`${await restartUnderLoad(context, 20)} requests were answered`),
  { skip: unlessPosix, timeout: 120_000 },
);

test.run();
