import { type Context, Evaluator, eachStretch, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { narrow } from '../../engine/backends/cpu/loops.js';
import type { DType, TypedArray } from '../../engine/basics/dtype.js';
import { isFloat, isIntegral } from '../../engine/basics/dtype.js';
import { isContiguous } from '../../engine/basics/layout.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { resultDType } from '../../engine/plan/program.js';
import { neutralValue } from '../folds.js';
import type { Reducer, ReduceSpec } from './basic.js';

/** The running total of one output. What `extra` holds is up to the reducer. */
interface Total {
  value: number;
  extra: number;
}

type Values = TypedArray | Float64Array;

interface Fold {
  add(total: Total, values: Values, from: number, to: number, step: number): void;
  finish?(total: Total, length: number): number;
}

const BIG = 2 ** 512;

function extremePosition(sign: 1 | -1): Fold {
  return {
    add(total, values, from, to, step) {
      // As in NumPy the first NaN wins, and so does the first of equal values.
      for (let i = from; i < to && !Number.isNaN(total.value); i++) {
        if (!(sign * values[i] <= sign * total.value)) {
          total.value = values[i];
          total.extra = step + i - from;
        }
      }
    },
    finish: (total) => total.extra,
  };
}

/** The high and low halves of integers are added up apart, so that both sums are exact. */
const addHalves: Fold['add'] = (total, values, from, to) => {
  for (let i = from; i < to; i++) {
    const low = values[i] & 0xffff;
    total.value += values[i] - low;
    total.extra += low;
  }
};

const exactMean = ({ value, extra }: Total, length: number): number => (value + extra) / length;

const folds: Record<Reducer, Fold> = {
  integerMean: { add: addHalves, finish: exactMean },
  nearestMean: { add: addHalves, finish: (total, length) => Math.round(exactMean(total, length)) },
  sum: {
    add(total, values, from, to) {
      let sum = 0;
      // Four stretches at once, so that neither an addition nor a fetch from memory waits for the one before.
      const gap = (to - from) >> 2;
      for (let i = from | 0, end = i + gap; i < end; i++)
        sum += values[i] + values[i + gap] + (values[i + 2 * gap] + values[i + 3 * gap]);
      for (let i = from + 4 * gap; i < to; i++) sum += values[i];
      total.value += sum;
    },
  },
  prod: {
    // `extra` counts factors of BIG, so that a zero after many large numbers still gives zero.
    add(total, values, from, to) {
      for (let i = from; i < to; i++) {
        const magnitude = Math.abs(total.value * values[i]);
        const shift = magnitude > BIG ? 1 : magnitude < 1 / BIG ? -1 : 0;
        total.value *= shift ? values[i] / BIG ** shift : values[i];
        total.extra += shift;
      }
    },
    finish({ value, extra }) {
      const scale = BIG ** Math.sign(extra);
      return Math.abs(extra) > 1 ? value * scale * scale : value * scale;
    },
  },
  min: {
    add(total, values, from, to) {
      for (let i = from; i < to; i++) total.value = Math.min(total.value, values[i]);
    },
  },
  max: {
    add(total, values, from, to) {
      for (let i = from; i < to; i++) total.value = Math.max(total.value, values[i]);
    },
  },
  argMin: extremePosition(-1),
  argMax: extremePosition(1),
  squaredDeviation: {
    add(total, values, from, to) {
      for (let i = from; i < to; i++) {
        total.value += values[i];
        total.extra += values[i] * values[i];
      }
    },
    finish: ({ value, extra }, length) => Math.max(extra - (value * value) / length, 0),
  },
};

const wrappingFolds: Partial<Record<Reducer, Fold>> = {
  sum: {
    add(total, values, from, to) {
      for (let i = from; i < to; i++) total.value = (total.value + values[i]) | 0;
    },
  },
  prod: {
    add(total, values, from, to) {
      for (let i = from; i < to; i++) total.value = Math.imul(total.value, values[i]);
    },
  },
};

const foldFor = (reducer: Reducer, dtype: DType): Fold =>
  (isIntegral(dtype) && wrappingFolds[reducer]) || folds[reducer];

/** Folds each output's steps in order, in double precision. */
export function runReduce({ reducer, dtype: result, load, store }: ReduceSpec, context: Context): void {
  const dtype = resultDType(load);
  const fold = foldFor(reducer, dtype);
  const neutral = neutralValue(reducer, dtype);
  const [outputs, length] = load.groups.map(sizeOf);
  const totals = new Float64Array(outputs);
  const total: Total = { value: 0, extra: 0 };
  const addBlock = (values: Values, start: number, count: number): void =>
    eachStretch(start, count, length, (output, step, from, to) => {
      if (step === 0) {
        total.value = neutral;
        total.extra = 0;
      }
      fold.add(total, values, from, to, step);
      if (step + to - from === length) totals[output] = fold.finish?.(total, length) ?? total.value;
    });
  const [only, ...others] = load.instructions;
  // Floats that lie in order need no copying into registers, which would be most of the work.
  if (isFloat(dtype) && only.kind === 'load' && others.length === 0 && isContiguous(only.address)) {
    addBlock(context.inputs[only.input].subarray(only.address.offset), 0, outputs * length);
  } else {
    const source = new Evaluator(load, context);
    source.runAll((start, count) => addBlock(source.results[0], start, count));
  }
  narrow(totals, result, outputs);
  storeAll(store, totals, context);
}
