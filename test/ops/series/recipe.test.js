import * as tf from 'tensorweft';
import { test } from 'vitest';
import page from '../../../docs/cookbook.md?raw';
import { expectValues } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { recipeIn } from '../../support/recipes.js';
import { sosLoop, windowAt } from '../../support/series.js';

// The test of the manual runs it on the device. Here it is computed aside, which compiles no shader.
test('a band-pass and rolling z-score agree with the plain loops', async () => {
  const [sos, zScores] = await recipeIn(page, '### A band-pass and rolling z-score', ['sos', 'zScores']);
  const x = randomFloats(1500, 1).map((noise, i) => noise + i / 500);
  const band = sosLoop(sos, x);
  const values = band.map((y, i) => (y - windowAt(band, i, 'mean', 1000)) / windowAt(band, i, 'std', 1000));
  expectValues(await zScores(tf.tensor(x)).data(), values, { atol: 2e-5 });
});
