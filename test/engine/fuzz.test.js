import fc from 'fast-check';
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { runRandomProgram } from '../support/fuzz.js';

test.each(Array.from({ length: 16 }, (_, seed) => seed))(
  'random program %i agrees with plain loops, and leaks nothing',
  async (seed) => {
    const before = tf.memory();
    await runRandomProgram(tf, seed, { extended: seed >= 12 });
    expect(tf.memory()).toMatchObject({ numTensors: before.numTensors, numBytes: before.numBytes });
  },
);

test('any slice string gives a view or a clear error', () => {
  const x = tf.ones([2, 3, 4]);
  const pieces = fc.constantFrom(
    ':',
    ',',
    '-',
    '+',
    ' ',
    '.',
    '...',
    'None',
    '0',
    '1',
    '3',
    '9'.repeat(400),
    '1e3',
    'x',
    '\n',
    '[',
  );
  const givesViewOrError = (parts) => {
    let view;
    try {
      view = x.at(parts.join(''));
    } catch ({ message }) {
      return /^at: /.test(message) && message.length < 400;
    }
    return view.shape.every(Number.isInteger) && view.dataSync().every((value) => value === 1);
  };
  fc.assert(fc.property(fc.array(pieces, { maxLength: 9 }), givesViewOrError), { seed: 1, numRuns: 3000 });
});
