import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { f64x2, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { STEPS_BETWEEN_FLUSHES } from '../series/tuning.js';
import { overSeries } from '../series/wasm.js';
import type { FilterSpec } from './index.js';

/** A state below this is taken for zero. */
const DECAYED = 1e-280;

/** The transposed direct form, with all the sections at each step, so that none waits for its own last result. */
export function compileFilter(spec: FilterSpec, code: Assembler): boolean {
  const { add, sub, mul } = f64x2;
  const length = code.argument(sizeOf(spec.load.groups[1]));
  const sections = spec.sections.map((section) => section.map((value) => code.doubles(value)));
  overSeries(code, spec, ({ halves, read, write }) => {
    const states = halves.map(() => sections.map(() => [0, 1].map(() => code.vector(code.constant(0)))));
    const step = code.integer(0);
    code.repeatWhile(i32.ltS(step, length), () => {
      const end = smaller(code, i32.add(step, STEPS_BETWEEN_FLUSHES), length);
      code.count(step, end, (at) => {
        const outputs = read(at).map((input, half) =>
          sections.reduce((x, [b0, b1, b2, a1, a2], i) => {
            const [next, later] = states[half][i];
            const y = code.vector(add(mul(b0, x), next));
            code.set(next, sub(add(mul(b1, x), later), mul(a1, y)));
            code.set(later, sub(mul(b2, x), mul(a2, y)));
            return y;
          }, input),
        );
        write(at, outputs);
      });
      const least = code.doubles(DECAYED);
      for (const state of states.flat(2))
        code.set(state, v128.andNot(state, f64x2.lt(f64x2.abs(state), least)));
      code.set(step, end);
    });
  });
  return true;
}
