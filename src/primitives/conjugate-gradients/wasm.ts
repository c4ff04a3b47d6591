import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import type { StepsSpec } from './index.js';

/** Reads or writes the elements of a vector at which a loop is. */
interface Access {
  get(vector: Local): Operand;
  set(vector: Local, value: Operand): void;
}

/** The rows are summed one by one, and all else is four at a time. Inner products are kept in doubles. */
export function compileSteps({ steps, size, matrix }: StepsSpec, code: Assembler): boolean {
  const [splits, columns, values] = matrix.map((input) => code.buffer('input', input));
  const [x, residual, direction, status] = [0, 1, 2, 3].map((output) => code.buffer('output', output));
  const [product, bytes, wholeBytes] = [
    code.scratch(4 * size),
    code.argument(4 * size),
    code.argument(4 * (size & ~3)),
  ];
  const [zero, one] = [code.constant(0), code.constant(1)];
  const eachElement = (body: (access: Access) => void): void => {
    for (const isWhole of [true, false]) {
      const visit = (at: Local): void =>
        body({
          get: (vector) => (isWhole ? v128.load : v128.load32Zero)(i32.add(vector, at)),
          set: (vector, value) =>
            code.emit(
              isWhole
                ? v128.store(i32.add(vector, at), 0, value)
                : v128.store32Lane(0, i32.add(vector, at), value),
            ),
        });
      if (isWhole) code.count(0, wholeBytes, visit, 16);
      else code.count(wholeBytes, bytes, visit, 4);
    }
  };
  const addTimes = (target: Local, factor: Local, source: Local): void =>
    eachElement(({ get, set }) => set(target, code.multiplyAdd(factor, get(source), get(target))));
  const inner = (a: Local, b: Local): Local => {
    const sums = [zero, zero].map((start) => code.vector(start));
    eachElement(({ get }) => {
      const terms = toDoubles(code, code.vector(f32x4.mul(get(a), get(b))), 'float32');
      for (const [i, sum] of sums.entries()) code.set(sum, f64x2.add(sum, terms[i]));
    });
    const pair = code.vector(f64x2.add(sums[0], sums[1]));
    const total = code.vector(f32x4.demote(f64x2.add(pair, v128.shuffle(pair, pair, [2, 3, 0, 1]))));
    return code.vector(v128.shuffle(total, total, [0, 0, 0, 0]));
  };
  const multiply = (row: Local): void => {
    const sum = code.vector(zero);
    const [start, end] = [0, 4].map((gap) => code.integer(i32.shl(i32.load(i32.add(splits, row), gap), 2)));
    const addTerm = (entry: Local): void => {
      const factor = v128.load32Zero(i32.add(direction, i32.shl(i32.load(i32.add(columns, entry)), 2)));
      code.set(sum, f32x4.add(sum, f32x4.mul(v128.load32Zero(i32.add(values, entry)), factor)));
    };
    code.count(start, end, addTerm, 4);
    code.emit(v128.store32Lane(0, i32.add(product, row), sum));
  };
  const [weight, goal, taken] = [0, 4, 8].map((gap) => code.vector(v128.load32Splat(status, gap)));
  code.count(0, code.argument(steps), () =>
    code.when(v128.anyTrue(f32x4.lt(zero, weight)), () => {
      addTimes(direction, weight, residual);
      code.count(0, bytes, multiply, 4);
      const distance = code.vector(f32x4.div(one, inner(direction, product)));
      addTimes(x, distance, direction);
      addTimes(residual, code.vector(f32x4.neg(distance)), product);
      const error = inner(residual, residual);
      // An infinity times zero makes the NaN of a breakdown.
      const reciprocal = f32x4.add(f32x4.div(one, error), f32x4.mul(error, zero));
      code.set(weight, v128.andNot(reciprocal, f32x4.le(error, goal)));
      code.set(taken, f32x4.add(taken, one));
    }),
  );
  code.emit(v128.store32Lane(0, status, weight), v128.store32Lane(0, status, taken, 8));
  return true;
}
