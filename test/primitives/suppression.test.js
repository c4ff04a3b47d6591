/** Suppression across words and chunks of boxes, against TensorFlow.js's CPU backend. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomInts } from '../support/random.js';
import { crowdedBoxes } from '../support/series.js';
import { tfjs } from '../support/tfjs.js';

const COUNT = 1061;
const scores = Float32Array.from(randomInts(COUNT, 1, 0, 50), (score) => score / 50);
const crowded = crowdedBoxes(COUNT, 45, 2);
// Their corners come in any order, some have no area, and many overlaps are just a threshold.
const whole = Float32Array.from(randomInts(4 * COUNT, 3, 0, 11));

test.each([
  ['crowded boxes', crowded, COUNT, 0.7],
  ['up to a count', crowded, 70, 0.7],
  ['down to a score', crowded, COUNT, 0.7, 0.4],
  ...[0, 0.1, 0.3, 1 / 3, 0.5, 1].map((threshold) => [`ties at ${threshold}`, whole, COUNT, threshold]),
  ['overlaps that are within rounding of a tie', whole.map((x) => x / 10), COUNT, 0.5],
])('%s', async (_, boxes, ...settings) => {
  const [ours, theirs] = [tf, tfjs].map((library) =>
    library.image.nonMaxSuppressionPadded(
      library.tensor(boxes, [COUNT, 4]),
      scores,
      settings[0],
      settings[1],
      settings[2],
      true,
    ),
  );
  for (const name of ['selectedIndices', 'validOutputs'])
    await expectTensor(ours[name], { ...theirs[name], values: theirs[name].dataSync() });
});
