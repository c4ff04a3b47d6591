/** One elementwise chain in each dtype, beside the same in float32, on both backends. */
import * as tf from 'tensorweft';
import { ints } from '../inputs.js';
import { libraries } from '../libraries/index.js';
import { fixed, markdown, requireRight } from '../table.js';
import { timeInTurn } from '../timing.js';

const DTYPES = ['float32', 'float16', 'int64', 'float64', 'complex64'];
const SHAPE = [2048, 1024];

const chain = (_, x, y) => x.mul(y).add(x).sub(3).mul(x).neg();

export async function* dtypes({ rounds }) {
  const rows = [];
  for (const backend of ['cpu', 'webgpu']) {
    await tf.setBackend(backend);
    const operands = DTYPES.map((dtype) =>
      [1, 2].map((seed) => tf.tidy(() => tf.tensor(ints(SHAPE, seed, 8).values, SHAPE).cast(dtype))),
    );
    await tf.evaluate(operands);
    for (const inputs of operands) {
      const agrees = tf.tidy(() =>
        chain(tf, ...inputs)
          .equal(chain(tf, ...operands[0]))
          .all(),
      );
      if (!(await agrees.item())) throw new Error(`${inputs[0].dtype} differs from float32 on ${backend}`);
      agrees.dispose();
    }
    const results = await timeInTurn(
      operands.map((inputs) => ({ run: libraries.tensorweft.prepare(chain, inputs) })),
      rounds,
    );
    for (const result of results) requireRight(backend, result);
    tf.dispose(operands);
    rows.push([
      backend,
      ...results.map(({ median }) => `${fixed(median, 1)} (${fixed(median / results[0].median, 1)}×)`),
    ]);
    yield markdown(['ms, with the read', ...DTYPES.map((dtype) => `\`${dtype}\``)], rows);
  }
}
