import { suite } from '../harness/suite.ts';
import { testModel } from './fanout-model.ts';

const test = suite('Fanout, at length');

testModel(test, 500, 2);

test.run();
