import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, fillMemory, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import type { SuppressionSpec } from './index.js';

/** Four kept boxes lie together, a vector for each coordinate. */
const GROUP_BYTES = 64;

/** Compares each box with four kept ones at a time, and only where they meet works out the overlap, in double precision. */
export function compileSuppression({ threshold, most, ...spec }: SuppressionSpec, code: Assembler): boolean {
  const { add, sub, mul, div, promoteLow } = f64x2;
  const [indices, corners] = [spec.indices, spec.corners].map((program) =>
    Scope.of(code, withFewestAxes(program)),
  );
  const bytes = GROUP_BYTES * Math.ceil(most / 4);
  const [kept, output] = [code.scratch(bytes), code.buffer('output', 0)];
  // At a threshold of 0 even boxes that do not meet suppress each other.
  const limit = code.argument(threshold > 0 ? most : Math.min(most, 1));
  const outputBytes = code.argument(4 * most);
  // An unused lane has a box with no area, which meets none.
  code.emit(fillMemory(kept, 0, code.argument(bytes)), fillMemory(output, 0, outputBytes));
  const areaOf = (box: readonly Local[], half: number): Operand => {
    const [top, left, bottom, right] = box.map((x) =>
      promoteLow(half ? v128.shuffle(x, x, [2, 3, 2, 3]) : x),
    );
    return mul(sub(bottom, top), sub(right, left));
  };

  const [position, count, length] = [0, 0, code.argument(sizeOf(spec.indices.groups[0]))].map((value) =>
    code.integer(value),
  );
  code.repeatWhile(i32.and(i32.ltS(position, length), i32.ltS(count, limit)), () => {
    const index = code.integer(i32x4.extractLane(0, indices.at(0, position).results[0]));
    const row = corners.at(0, position);
    const box = upTo(4).map((i) => row.at(1, i).results[0]);
    const isOut = code.integer(i32.ltS(index, 0));
    code.when(isOut, () => code.set(length, 0));
    const [group, end] = [kept, i32.add(kept, i32.mul(count, GROUP_BYTES / 4))].map((value) =>
      code.integer(value),
    );
    code.repeatWhile(i32.and(i32.ltU(group, end), i32.eqz(isOut)), () => {
      const others = upTo(4).map((i) => code.vector(v128.load(group, 16 * i)));
      const inner = box.map((own, i) => code.vector((i < 2 ? f32x4.pmax : f32x4.pmin)(own, others[i])));
      const meets = code.vector(v128.and(f32x4.lt(inner[0], inner[2]), f32x4.lt(inner[1], inner[3])));
      code.when(v128.anyTrue(meets), () => {
        const [low, high] = [0, 1].map((half) => {
          const both = code.vector(areaOf(inner, half));
          return f64x2.le(
            code.doubles(threshold),
            div(both, sub(add(areaOf(box, 0), areaOf(others, half)), both)),
          );
        });
        code.set(isOut, v128.anyTrue(v128.and(meets, v128.shuffle(low, high, [0, 2, 4, 6]))));
      });
      code.set(group, i32.add(group, GROUP_BYTES));
    });
    code.when(i32.eqz(isOut), () => {
      const cell = code.integer(
        i32.add(i32.add(kept, i32.mul(i32.shrU(count, 2), GROUP_BYTES)), i32.mul(i32.and(count, 3), 4)),
      );
      code.emit(box.map((value, i) => v128.store32Lane(0, cell, value, 16 * i)));
      code.emit(i32.store(i32.add(output, i32.mul(count, 4)), 0, index));
      code.set(count, i32.add(count, 1));
    });
    code.set(position, i32.add(position, 1));
  });
  code.emit(i32.store(i32.add(output, outputBytes), 0, count));
  return true;
}
