import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { readDoubles, writeDoubles } from '../series/wasm.js';
import type { RecurrenceSpec } from './index.js';

/** The plain loop in double precision, written out for each entry, on four rows at a time if there are so many. */
export function compileRecurrence(spec: RecurrenceSpec, code: Assembler): boolean {
  const [rows, length, size] = spec.vector.groups.map(sizeOf);
  const entries = upTo(size);
  const scopes = [spec.initial, spec.matrix, spec.vector, spec.store].map((program) =>
    Scope.of(code, withFewestAxes(program)),
  );
  overLanesOverlapping(code, 0, rows, scopes, ([initial, ...rest], _, hasLanes) => {
    const read = (scope: Scope): Local[] => readDoubles(code, scope, hasLanes ? 2 : 1);
    const state = entries.map((i) => read(initial.at(1, i)));
    code.count(0, code.argument(length), (step) => {
      const [matrix, vector, sink] = rest.map((scope) => scope.at(1, step));
      const next = entries.map((i) => {
        const row = matrix.at(2, i);
        const factors = entries.map((j) => read(row.at(3, j)));
        return read(vector.at(2, i)).map((b, half) =>
          code.vector(
            entries.reduce(
              (sum: Operand, j) => f64x2.add(sum, f64x2.mul(factors[j][half], state[j][half])),
              b,
            ),
          ),
        );
      });
      for (const [i, halves] of next.entries()) {
        for (const [half, value] of halves.entries()) code.set(state[i][half], value);
        writeDoubles(code, sink.at(2, i), halves);
      }
    });
  });
  return true;
}
