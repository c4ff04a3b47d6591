import type { SerialAlgorithm } from './machine.js';
import { count } from './machine.js';
import type { Reflectors } from './reflectors.js';
import { eachPanel, makeReflector, matrixAt, multiplyOut, reflect, reflectorAt } from './reflectors.js';

/** Householder QR. Each panel of columns is passed through all the reflectors before it, and then gives its own. */
export const serialQr: SerialAlgorithm = {
  inDoubles: false,
  spareColumns: ({ width }) => width + 2,
  run(m, sizes, matrix) {
    const { add, mul } = m;
    const [rows, columns, steps, width] = [sizes.rows, sizes.columns, sizes.steps, sizes.width].map(m.size);
    const [a, spare, q] = [0, sizes.columns, sizes.columns + 2].map((at) => matrixAt(m, sizes.rows, at));
    const reflectors: Reflectors = { vectors: a, taus: spare(0, 0), rows, steps, shift: 0 };
    eachPanel(m, columns, (first, end) =>
      count(m, 0, m.min(end, steps), (j) => {
        const reflector = reflectorAt(m, reflectors, j);
        m.when(m.less(first, add(j, 1)), () => m.set(spare(j, 1), makeReflector(m, ...reflector)));
        reflect(m, reflector, a, j, [m.max(add(j, 1), first), end]);
      }),
    );
    if (sizes.width) {
      multiplyOut(m, reflectors, q, width);
      const start = mul(matrix, mul(rows, width));
      count(m, 0, width, (j) => m.write(add(start, j), width, q(0, j), rows));
    }
    count(m, 0, steps, (j) => {
      m.clear(a(j, j), m.sub(steps, j));
      m.set(a(j, j), m.get(spare(j, 1)));
    });
    const start = add(m.size(sizes.count * sizes.rows * sizes.width), mul(matrix, mul(steps, columns)));
    count(m, 0, columns, (j) => m.write(add(start, j), columns, a(0, j), steps));
  },
};
