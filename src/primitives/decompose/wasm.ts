/** The machine that writes each step as WebAssembly. Every result gets a variable, so it is computed where it is asked for. */
import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Code, Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32, f32x4, f64, f64x2, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import { floatVectors } from '../wasm-floats.js';
import type { DecomposeSpec } from './routine.js';
import type { Machine, Real } from './serial/machine.js';
import { roomFor, strideFor } from './serial/machine.js';

const operandOf = (x: Real): readonly Code[] =>
  typeof x === 'number' ? [0x44, ...new Uint8Array(Float64Array.of(x).buffer)] : x;

const integerOf = (x: Real): Operand => (typeof x === 'number' ? x : f64.truncate(x));

/** How floats of one width are moved, and taken as vectors. Scalars are doubles. */
function floatsOf(code: Assembler, isDouble: boolean) {
  const vectors = floatVectors(code, isDouble);
  const widen = (x: Operand): Operand => (isDouble ? x : f64.promote(x));
  const narrow = (x: Operand): Operand => (isDouble ? x : f64.demote(x));
  const scalars = isDouble ? f64 : f32;
  return {
    ...vectors,
    load: (address: Operand) => widen(scalars.load(address)),
    store: (address: Operand, x: Operand) => scalars.store(address, 0, narrow(x)),
    loadOne: (address: Operand) =>
      isDouble ? f64x2.replaceLane(0, code.constant(0), f64.load(address)) : v128.load32Zero(address),
    splat: (x: Real) => code.vector(vectors.splat(narrow(operandOf(x)))),
    lanes: (x: Local) =>
      upTo(isDouble ? 2 : 4).map((i) => code.local('f64', widen(vectors.extractLane(i, x)))),
  };
}

type Floats = ReturnType<typeof floatsOf>;

function machineOn(code: Assembler, memory: Local, floats: Floats, written: Floats, failure: Local): Machine {
  const real = (value: Operand): Local => code.local('f64', value);
  const applying =
    (instruction: typeof f64.add, kind: 'f64' | 'i32' = 'f64') =>
    (...operands: Real[]): Local =>
      code.local(kind, instruction(...operands.map(operandOf)));
  const [add, max] = [applying(f64.add), applying(f64.max)];
  const bytesIn = (length: Real, { bytes } = floats): Local =>
    code.integer(i32.mul(integerOf(length), bytes));
  const addressOf = (position: Real): Local => code.integer(i32.add(memory, bytesIn(position)));
  const zeros = (): Local => code.vector(code.constant(0));

  /** Passes over some vectors together. `body` gives the new values of those that change. The last elements come with zeros. */
  const sweep = (
    vectors: readonly Real[],
    length: Real,
    body: (...values: Local[]) => (Operand | undefined)[],
  ): void => {
    const [starts, end] = [vectors.map(addressOf), bytesIn(length)];
    const visit = (isWhole: boolean) => (offset: Local) => {
      const addresses = starts.map((start) => i32.add(start, offset));
      const values = addresses.map((address) =>
        code.vector(isWhole ? v128.load(address) : floats.loadOne(address)),
      );
      body(...values).forEach((value, i) => {
        if (value)
          code.emit(isWhole ? v128.store(addresses[i], 0, value) : floats.storeOne(addresses[i], value));
      });
    };
    code.count(
      code.count(0, code.integer(i32.and(end, -16)), visit(true), 16),
      end,
      visit(false),
      floats.bytes,
    );
  };

  return {
    size: (value) => real(f64.convertU(code.argument(value))),
    variable(first) {
      const local = real(operandOf(first));
      return { get: () => real(local), set: (value) => code.set(local, operandOf(value)) };
    },
    add,
    sub: applying(f64.sub),
    mul: applying(f64.mul),
    div: applying(f64.div),
    min: applying(f64.min),
    max,
    abs: applying(f64.abs),
    sqrt: applying(f64.sqrt),
    less: applying(f64.lt, 'i32'),
    equal: applying(f64.eq, 'i32'),
    and: (a: Local, b: Local) => code.integer(i32.and(a, b)),
    select: (condition: Local, a, b) => real(i32.select(operandOf(a), operandOf(b), condition)),
    when: (condition: Local, then, otherwise) => code.when(condition, then, otherwise),
    repeatWhile(condition, body) {
      const goesOn = code.integer(condition() as Local);
      code.repeatWhile(goesOn, () => {
        body();
        code.set(goesOn, condition() as Local);
      });
    },
    get: (position) => real(floats.load(addressOf(position))),
    set: (position, value) => code.emit(floats.store(addressOf(position), operandOf(value))),
    magnitude(x, length) {
      const [largest, exponentBits] = [zeros(), floats.splat(Infinity)];
      sweep([x], length, (values) => {
        code.set(largest, floats.pmax(largest, v128.and(values, exponentBits)));
        return [];
      });
      return floats.lanes(largest).reduce((a, b) => max(a, b));
    },
    clear: (x, length) => sweep([x], length, () => [code.constant(0)]),
    scale(x, factor, length) {
      const factors = floats.splat(factor);
      sweep([x], length, (values) => [floats.mul(values, factors)]);
    },
    dots(x, ys, length) {
      const sums = ys.map(zeros);
      sweep([x, ...ys], length, (first, ...others) => {
        for (const [i, sum] of sums.entries()) code.set(sum, floats.multiplyAdd(first, others[i], sum));
        return [];
      });
      return sums.map((sum) => floats.lanes(sum).reduce((a, b) => add(a, b)));
    },
    addMultiples(x, ys, factors, length) {
      const splats = factors.map(floats.splat);
      sweep([x, ...ys], length, (first, ...others) => [
        undefined,
        ...others.map((other, i) => floats.multiplyAdd(first, splats[i], other)),
      ]);
    },
    rotate(x, y, c, s, length) {
      const { add, sub, mul, splat } = floats;
      const [cos, sin] = [c, s].map(splat);
      sweep([x, y], length, (a, b) => [add(mul(cos, a), mul(sin, b)), sub(mul(cos, b), mul(sin, a))]);
    },
    write(position, stride, x, length) {
      const target = code.integer(i32.add(code.buffer('output', 0), bytesIn(position, written)));
      const [start, step] = [addressOf(x), bytesIn(stride, written)];
      const copy = (source: Local): void => {
        code.emit(written.store(target, floats.load(source)));
        code.set(target, i32.add(target, step));
      };
      code.count(start, code.integer(i32.add(start, bytesIn(length))), copy, floats.bytes);
    },
    fail: (value) => code.set(failure, max(failure, value)),
  };
}

/** Loads one matrix after the other into the machine's memory, and has the algorithm written for it. */
export function compileDecomposition({ sizes, algorithm, ...spec }: DecomposeSpec, code: Assembler): boolean {
  const load = withFewestAxes(spec.load);
  const isDouble = load.results.length > 1;
  const floats = floatsOf(code, isDouble || algorithm.inDoubles);
  const memory = code.scratch(floats.bytes * roomFor(algorithm, sizes));
  const [matrix, failure] = [0, 0].map((zero) => code.local('f64', operandOf(zero)));
  const machine = machineOn(code, memory, floats, floatsOf(code, isDouble), failure);
  const [rows, columns, stride] = [sizes.rows, sizes.columns, floats.bytes * strideFor(sizes.rows)].map(
    (value) => code.argument(value),
  );
  const batchAxes = axesOf(load, 0);
  overAxes(code, load, batchAxes, [Scope.of(code, load)], ([source]) => {
    code.count(0, rows, (row) => {
      const target = code.integer(i32.add(memory, i32.mul(row, floats.bytes)));
      const scopes = [source.at(batchAxes.length, row)];
      overLanes(code, batchAxes.length + 1, [0, columns], scopes, ([{ results }], _, hasLanes) => {
        for (const lane of upTo(hasLanes ? 4 : 1)) {
          code.emit(
            floats.bytes > 4 * results.length
              ? f64.store(target, 0, f64.promote(f32x4.extractLane(lane, results[0])))
              : results.map((words, i) => v128.store32Lane(lane, target, words, 4 * i)),
          );
          code.set(target, i32.add(target, stride));
        }
      });
    });
    algorithm.run(machine, sizes, matrix, isDouble);
    code.set(matrix, machine.add(matrix, 1) as Local);
  });
  machine.when(machine.less(0, failure), () => code.fail(integerOf(failure)));
  return true;
}
