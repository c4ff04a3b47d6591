import { type Context, Evaluator, eachStretch } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { narrow } from '../../engine/backends/cpu/loops.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { ROWS_SCANNED_TOGETHER } from '../../engine/basics/tuning.js';
import { logAddExp } from '../../engine/graph/scalar-math.js';
import { groupLayout, resultDType } from '../../engine/plan/program.js';
import type { Scanner, ScanSpec } from './index.js';
import { swapGroups } from './swap-groups.js';

// Numbers, since a switch on them costs a fraction of a call for each item.
const [SUM, PRODUCT, AFFINE, AVERAGE, MIN, MAX, LOG_SUM, WRAPPING_SUM, WRAPPING_PRODUCT] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

function stepFor(scanner: Scanner, dtype: DType): number {
  const [sum, prod] = isFloat(dtype) ? [SUM, PRODUCT] : [WRAPPING_SUM, WRAPPING_PRODUCT];
  return { sum, prod, affine: AFFINE, average: AVERAGE, min: MIN, max: MAX, logSumExp: LOG_SUM }[scanner];
}

/** A state keeps all its digits, but overflows and underflows where a float32 loop does. */
const inRange = (y: number): number => (Math.abs(y) < 3e38 && Math.abs(y) > 2e-38 ? y : Math.fround(y));

function advance(step: number, y: number, a: number, b: number): number {
  if (step === SUM) return y + a;
  if (step === PRODUCT) return inRange(y * a);
  if (step === AFFINE) return inRange(a * y + b);
  if (step === AVERAGE) return inRange((1 - a) * y + a * b);
  if (step === WRAPPING_SUM) return (y + a) | 0;
  if (step === WRAPPING_PRODUCT) return Math.imul(y, a);
  return step === MIN ? Math.min(y, a) : step === MAX ? Math.max(y, a) : logAddExp(y, a);
}

/** The commonest scan of all, in a loop with nothing else in it. */
function addUp(out: Float64Array, values: Float64Array, initial: number, from: number, to: number): number {
  let sum = +initial;
  for (let i = from; i < to; i++) out[i] = sum += values[i];
  return sum;
}

/** Runs the plain loop along each row, in the order in which the results lie in memory. */
export function runScan({ rule, initial, load, store }: ScanSpec, context: Context): void {
  const dtype = resultDType(initial);
  const [step, { exclusive }] = [stepFor(rule.scanner, dtype), rule];
  const [rows, length] = load.groups.map(sizeOf);
  const together =
    rows >= ROWS_SCANNED_TOGETHER &&
    Math.abs(groupLayout(store, store.target, 1).strides[0]) >= ROWS_SCANNED_TOGETHER;
  const states = new Float64Array(loadAll(initial, context)[0]);
  const [source, sink] = [load, store].map(
    (each) => new Evaluator(together ? swapGroups(each) : each, context),
  );
  const [a, b = a] = source.results;
  const out = sink.incoming;
  const alongRow = (row: number, _: number, from: number, to: number): void => {
    if (step === SUM && !exclusive) {
      states[row] = addUp(out, a, states[row], from, to);
      return;
    }
    let state = states[row];
    for (let i = from; i < to; i++) {
      const next = advance(step, state, a[i], b[i]);
      out[i] = exclusive ? state : next;
      state = next;
    }
    states[row] = state;
  };
  const acrossRows = (_: number, first: number, from: number, to: number): void => {
    for (let i = from, row = first; i < to; i++, row++) {
      const next = advance(step, states[row], a[i], b[i]);
      out[i] = exclusive ? states[row] : next;
      states[row] = next;
    }
  };
  source.runAll((start, count) => {
    eachStretch(start, count, together ? rows : length, together ? acrossRows : alongRow);
    // The output array rounds by itself.
    if (store.instructions.length > 1) narrow(out, dtype, count);
    sink.run(start, count);
  });
}
