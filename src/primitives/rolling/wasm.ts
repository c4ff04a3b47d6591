/** The interpreter's blocks and summaries, with the suffixes in scratch space. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2, fillMemory, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { overSeries } from '../series/wasm.js';
import type { RollingSpec } from './index.js';

/** A statistic on two lanes. Its summary is a count and `size` more vectors, all of which start as zeros. */
interface Accumulator {
  readonly size: number;
  /** Those other vectors once `x` has joined, if it `counts`. */
  extend(summary: readonly Local[], x: Local, counts: Local): Operand[];
  /** The statistic of two summaries, which have `count` values in all. */
  finish(a: readonly Local[], b: readonly Local[], count: Local): Operand;
}

function accumulatorFor(code: Assembler, { statistic, ddof }: RollingSpec): Accumulator {
  const { add, sub, mul, div, lt, eq } = f64x2;
  const { and, bitselect } = v128;
  const zero = code.constant(0);
  if (statistic === 'sum' || statistic === 'mean') {
    return {
      size: 1,
      extend: ([, sum], x, counts) => [add(sum, and(x, counts))],
      finish: ([, a], [, b], count) => (statistic === 'sum' ? add(a, b) : div(add(a, b), count)),
    };
  }
  if (statistic === 'min' || statistic === 'max') {
    const better = ([count, best]: readonly Local[], x: Local, counts: Operand): Operand =>
      bitselect(
        x,
        best,
        and(counts, v128.or(eq(count, zero), statistic === 'min' ? lt(x, best) : lt(best, x))),
      );
    return {
      size: 1,
      extend: (summary, x, counts) => [better(summary, x, counts)],
      finish: (a, [count, best]) => better(a, best, lt(zero, count)),
    };
  }
  return {
    size: 3,
    extend([count, before, sum, squares], x, counts) {
      const pivot = code.vector(bitselect(x, before, eq(count, zero)));
      const gap = code.vector(and(sub(x, pivot), counts));
      return [pivot, add(sum, gap), add(squares, mul(gap, gap))];
    },
    finish(a, b, count) {
      const gap = code.vector(and(sub(b[1], a[1]), lt(zero, mul(a[0], b[0]))));
      const moved = code.vector(add(b[2], mul(b[0], gap)));
      const sum = code.vector(add(a[2], moved));
      const squares = add(add(a[3], b[3]), mul(gap, add(b[2], moved)));
      const deviations = code.vector(sub(mul(squares, count), mul(sum, sum)));
      const variance = div(
        v128.andNot(deviations, lt(deviations, zero)),
        mul(count, sub(count, code.doubles(ddof))),
      );
      return statistic === 'std' ? f64x2.sqrt(variance) : variance;
    },
  };
}

/** One pass over each block forwards, which writes its results, and one backwards, which leaves its suffixes for the next. */
export function compileRolling(spec: RollingSpec, code: Assembler): boolean {
  const accumulator = accumulatorFor(code, spec);
  const steps = sizeOf(spec.load.groups[1]);
  const [length, window, ahead, end] = [steps, spec.window, spec.ahead, steps + spec.ahead].map((value) =>
    code.argument(value),
  );
  const [one, least, infinity, nan] = [1, spec.least, Infinity, Number.NaN].map((value) =>
    code.doubles(value),
  );
  overSeries(code, spec, ({ halves, read, write }) => {
    const parts = upTo(accumulator.size + 1);
    const cellBytes = 16 * parts.length * halves.length;
    const suffixes = code.scratch(cellBytes * spec.window);
    const cellAt = (k: Operand): Local => code.integer(i32.add(suffixes, i32.mul(k, cellBytes)));
    const blank = (): Local[][] => halves.map(() => parts.map(() => code.vector(code.constant(0))));
    const take = (summaries: Local[][], step: Local): void =>
      code.when(i32.ltU(step, length), () => {
        for (const [half, x] of read(step).entries()) {
          const summary = summaries[half];
          const counts = code.vector(f64x2.lt(f64x2.abs(x), infinity));
          const next = [
            f64x2.add(summary[0], v128.and(one, counts)),
            ...accumulator.extend(summary, x, counts),
          ];
          for (const [i, value] of next.map((each) => code.vector(each)).entries())
            code.set(summary[i], value);
        }
      });

    code.emit(fillMemory(suffixes, 0, i32.mul(window, cellBytes)));
    const foldBlock = (start: Local): void => {
      const prefix = blank();
      const next = code.integer(i32.add(start, window));
      code.count(start, smaller(code, next, end), (step) => {
        take(prefix, step);
        code.when(i32.geS(step, ahead), () => {
          const cell = cellAt(i32.sub(step, start));
          const results = prefix.map((own, half) => {
            const suffix = parts.map((part) =>
              code.vector(v128.load(cell, 16 * (half * parts.length + part))),
            );
            const count = code.vector(f64x2.add(own[0], suffix[0]));
            return code.vector(
              v128.bitselect(nan, accumulator.finish(own, suffix, count), f64x2.lt(count, least)),
            );
          });
          write(code.integer(i32.sub(step, ahead)), results);
        });
      });
      const suffix = blank();
      code.count(1, code.integer(i32.select(window, 0, i32.ltU(next, end))), (back) => {
        take(suffix, code.integer(i32.sub(next, back)));
        const cell = cellAt(i32.sub(i32.sub(window, back), 1));
        code.emit(suffix.flat().map((part, i) => v128.store(cell, 16 * i, part)));
      });
    };
    code.count(0, end, foldBlock, window);
  });
  return true;
}
