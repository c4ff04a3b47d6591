import * as preprocess from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import recipes from './fixtures/recipes.json';
import { expectTensor } from './support/compare.js';
import { runCode } from './support/fixtures.js';

const groups = ['core', 'indexing', 'order', 'sparse', 'preprocess'];

describe.each(groups)('recipes: %s', (group) => {
  test.each(recipes.filter((recipe) => recipe.group === group))(
    '$name',
    async ({ code, throws, shape, values }) => {
      if (throws)
        await expect(runCode(code, { preprocess }).then((result) => result.data())).rejects.toThrow(
          new RegExp(throws),
        );
      else
        await expectTensor(
          await runCode(code, { preprocess }),
          { shape, values },
          { rtol: 1e-5, atol: 1e-6 },
        );
    },
  );
});
