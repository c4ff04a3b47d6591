/** Small programs that once gave a wrong answer, with the right one. */
import * as preprocess from 'tensorweft/preprocess';
import { test } from 'vitest';
import cases from './fixtures/faults.json';
import { expectTensor } from './support/compare.js';
import { runCode } from './support/fixtures.js';

test.each(cases.map((each) => [each.name, each]))('%s', async (_, { code, shape, values, tol }) => {
  await expectTensor(await runCode(code, { preprocess }), { shape, values }, { rtol: tol, atol: tol });
});
