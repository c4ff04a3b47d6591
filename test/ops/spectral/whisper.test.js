/** The recipe of docs/cookbook.md, as it stands there, against SciPy and NumPy. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import page from '../../../docs/cookbook.md?raw';
import fixture from '../../fixtures/spectral.json';
import { expectValues } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { recipeIn } from '../../support/recipes.js';

test("audio at 44.1 kHz becomes Whisper's input", async () => {
  const [whisperInput] = await recipeIn(page, "### Audio to Whisper's input", ['whisperInput']);
  const audio = randomFloats(88200, 1).map((noise, i) => {
    const time = i / 44100;
    return 0.5 * Math.sin(2 * Math.PI * (200 + 1500 * time) * time) + 0.05 * noise;
  });
  const input = tf.tidy(() => whisperInput(audio, 44100));
  expect(input.shape).toEqual([80, 3000]);
  const values = await input.data();
  const frames = [...Array.from({ length: 21 }, (_, i) => 10 * i), 2999];
  const sampled = Array.from({ length: 16 }).flatMap((_, i) =>
    frames.map((frame) => values[5 * i * 3000 + frame]),
  );
  expectValues(sampled, fixture.inputs.whisper.values, { atol: 2e-5 });
});
