/** Compiled kernels take four series at a time if they can, in double precision: two vectors, or for a single series one. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import type { SeriesSpec } from './index.js';

/** The first `count` vectors of a scope's result, which is a float32 or the words of a float64. */
export function readDoubles(code: Assembler, { results: [low, high] }: Scope, count: number): Local[] {
  if (high)
    return upTo(count).map((i) =>
      code.vector(
        v128.shuffle(
          low,
          high,
          [0, 4, 1, 5].map((word) => word + 2 * i),
        ),
      ),
    );
  return count > 1 ? toDoubles(code, low, 'float32') : [code.vector(f64x2.promoteLow(low))];
}

/** Writes one or two vectors of doubles through the scope of a `plainStore`. */
export function writeDoubles(code: Assembler, sink: Scope, halves: readonly Local[]): void {
  const [low, high = low] = halves;
  if (code.outputs[0].dtype !== 'float32')
    sink.store(
      ...[0, 1].map((word) => code.vector(v128.shuffle(low, high, [word, word + 2, word + 4, word + 6]))),
    );
  else sink.store(code.vector(halves.length > 1 ? fromDoubles(halves, 'float32') : f32x4.demote(low)));
}

/** The series that a kernel has in hand. */
export interface Series {
  /** The positions of its vectors. */
  readonly halves: readonly number[];
  read(step: Operand): Local[];
  write(step: Operand, values: readonly Local[]): void;
}

/** Loops over all the series. `body` may get one twice. */
export function overSeries(code: Assembler, spec: SeriesSpec, body: (series: Series) => void): void {
  const programs = mergeAxes(0, ...mergeAxes(1, spec.load, spec.store));
  const [load] = programs;
  const outer = axesOf(load, 0);
  const lane = outer.pop() as number;
  const scopes = programs.map((program) => Scope.of(code, program));
  overAxes(code, load, outer, scopes, (inside) =>
    overLanesOverlapping(code, lane, load.groups[0][lane], inside, ([source, sink], _, hasLanes) => {
      const halves = upTo(hasLanes ? 2 : 1);
      body({
        halves,
        read: (step) => readDoubles(code, source.at(lane + 1, step), halves.length),
        write: (step, values) => writeDoubles(code, sink.at(lane + 1, step), values),
      });
    }),
  );
}
