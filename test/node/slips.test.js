/** Every function, called with the wrong things. Its error must start with its name, and say nothing of the inside. */
import * as tf from 'tensorweft';
import { beforeAll, expect, test } from 'vitest';

/** These change how the library works, or print, and classes are made by functions. */
const LEFT_OUT = /^([A-Z]|ready|setBackend|setPrintOptions|print|enableDebugMode|getDevice)/;
const LEAKS =
  /Cannot (read|destructure|convert|use 'in')|is not (a function|iterable|defined)|Invalid (typed )?array|'kept'|\[object |call stack|has a bug|Reduce of/;

const functionsOf = (space, prefix = '') =>
  Object.entries(space)
    .filter(([name]) => !LEFT_OUT.test(name))
    .flatMap(([name, value]) =>
      typeof value === 'function' ? [[prefix + name, value]] : functionsOf(value, `${name}.`),
    );

const matrix = () => tf.ones([2, 2]);
const SLIPS = [
  undefined,
  null,
  'rows',
  {},
  -1.5,
  [],
  matrix,
  () => tf.sparseTensor([[0, 0]], [1], [2, 2]),
  () => Promise.resolve(1),
];
/** Good arguments before the slip, so that it is reached. */
const STARTS = [
  [],
  [matrix],
  [matrix, matrix],
  [matrix, 1],
  [[2, 2]],
  [SLIPS[7]],
  [matrix, matrix, matrix],
  [matrix, 1, 1],
];

beforeAll(() => tf.setBackend('cpu'));

test('a slip gets an error of the function that was called', async () => {
  const faults = new Map();
  for (const [name, call] of functionsOf(tf)) {
    for (const args of STARTS.flatMap((start) => SLIPS.map((slip) => [...start, slip]))) {
      try {
        await call(...args.map((arg) => (typeof arg === 'function' ? arg() : arg)));
      } catch ({ message }) {
        if (LEAKS.test(message) || !/^[\w.]+: /.test(message))
          faults.set(
            name,
            `${name}(${args.map((arg) => (typeof arg === 'function' ? arg.name : JSON.stringify(arg)))}): ${message}`,
          );
      }
    }
  }
  expect([...faults.values()]).toEqual([]);
});
