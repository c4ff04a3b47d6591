/** Looks for cliffs: each kind of op on a million elements, over awkward shapes, views and dtypes. */
import * as tf from 'tensorweft';
import { ints } from '../inputs.js';
import { libraries } from '../libraries/index.js';
import { fixed, markdown, requireRight } from '../table.js';
import { timeInTurn } from '../timing.js';

const operands = [
  ['[1024, 1024]', [1024, 1024]],
  ['[1021, 1027]', [1021, 1027]],
  ['[349525, 3]', [349525, 3]],
  ['[3, 349525]', [3, 349525]],
  ['[26214, 40]', [26214, 40]],
  ['transposed', [1024, 1024], 'float32', (x) => x.T],
  ['reversed', [1024, 1024], 'float32', (x) => x.reverse()],
  ['int32', [1024, 1024], 'int32'],
  ['uint8', [1024, 1024], 'uint8'],
  ['uint8 [349525, 3]', [349525, 3], 'uint8'],
];

const jobs = {
  'x + 1': (x) => x.add(1),
  'x - row': (x) => x.sub(x.at(0)),
  'x > column': (x) => x.greater(x.at(':, :1')),
  'sum()': (x) => x.sum(),
  'sum(0)': (x) => x.sum(0),
  'sum(1)': (x) => x.sum(1),
  'argMax(1)': (x) => x.argMax(1),
  'cumsum(0)': (x) => x.cumsum(0),
  'cumsum(1)': (x) => x.cumsum(1),
  'gather(0)': (x, rows) => x.gather(rows),
  'concat(1)': (x) => tf.concat([x.at(':, 1:'), x.at(':, :1')], 1),
  'sort(0)': (x) => x.sort(0),
  'sort(1)': (x) => x.sort(1),
};

export async function* sweep({ only }) {
  const chosen = Object.entries(jobs).filter(([name]) => only.test(name));
  const rows = [];
  for (const [name, shape, dtype = 'float32', view = (x) => x] of operands) {
    const inputs = [
      tf.tensor(ints(shape, 1, 256).values, shape, dtype),
      tf.tensor(ints([shape[0]], 2, shape[0]).values),
    ];
    await tf.evaluate(inputs);
    const contenders = chosen.map(([, job]) => ({
      run: libraries.tensorweft.prepare((_, x, picks) => job(view(x), picks), inputs),
    }));
    const results = await timeInTurn(contenders, 3);
    for (const result of results) requireRight(name, result);
    tf.dispose(inputs);
    rows.push([name, ...results.map(({ median }) => fixed(median, 0))]);
    yield markdown(['ms, with the read', ...chosen.map(([job]) => `\`${job}\``)], rows);
  }
}
