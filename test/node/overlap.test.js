/** Calls that overlap in time, each in a fresh program. */
import { expect, test } from 'vitest';
import { program, runOverlappingCalls } from '../support/programs.js';

test.each([
  [
    'two first reads',
    'console.log(String(await Promise.all([tf.tensor([1]).add(1).data(), tf.tensor([2]).add(1).data()])))',
  ],
  [
    'a print before the first read',
    'const { log } = console; console.log = () => {}; tf.ones([1]).print(); log(String(await tf.range(2, 4).data()))',
  ],
  [
    'two reads during a change of backend',
    "await tf.ready(); tf.setBackend('cpu'); console.log(String(await Promise.all([1, 2].map((x) => tf.add(x, 1).item()))))",
  ],
])('%s', async (_, code) => {
  expect((await program(code)).stdout).toBe('2,3\n');
});

test.each([1, 2, 3, 4])('random program %i', (seed) => runOverlappingCalls(seed));
