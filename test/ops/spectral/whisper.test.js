/** The recipe of docs/signals.md, as it stands there, against SciPy and NumPy. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import page from '../../../docs/signals.md?raw';
import fixture from '../../fixtures/spectral.json';
import { expectValues } from '../../support/compare.js';
import { runCode } from '../../support/fixtures.js';
import { randomFloats } from '../../support/random.js';

test("audio at 44.1 kHz becomes Whisper's input", async () => {
  const whisperInput = await runCode(`${/^function whisperInput.*?^}/ms.exec(page)[0]} return whisperInput;`);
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
