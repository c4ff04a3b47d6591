import { type Context, Evaluator, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { allocate } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { implementationOf } from '../../engine/graph/scalar-ops.js';
import type { Program } from '../../engine/plan/program.js';
import { resultDType } from '../../engine/plan/program.js';
import type { LoopSpec } from './index.js';

/** A body as a function that leaves the next state in the first of its `parameters`. */
function interpret({ instructions, results }: Program, parameters: Float64Array): () => void {
  // A register of the value's own dtype does the rounding or wrapping.
  const registers = instructions.map(({ dtype }) =>
    dtype === 'float64' ? new Float64Array(1) : allocate(dtype, 1),
  );
  const tasks: (() => void)[] = [];
  instructions.forEach((instruction, i) => {
    const out = registers[i];
    if (instruction.kind === 'literal') {
      out[0] = instruction.value;
    } else if (instruction.kind === 'parameter') {
      tasks.push(() => {
        out[0] = parameters[instruction.index];
      });
    } else if (instruction.kind === 'apply') {
      const { op, operands } = instruction;
      const [apply] = implementationOf(op, instructions[operands[operands.length - 1]].dtype);
      const [a, b = a, c = a, d = a] = operands.map((operand) => registers[operand]);
      tasks.push(() => {
        out[0] = apply(a[0], b[0], c[0], d[0]);
      });
    }
  });
  return () => {
    for (const task of tasks) task();
    for (let part = 0; part < results.length; part++) parameters[part] = registers[results[part]][0];
  };
}

/** Runs the body for each step of each row, in order. */
export function runBody({ body, initial, load, store }: LoopSpec, context: Context): void {
  const [parts, rows, length] = store.groups.map(sizeOf);
  const [starts] = loadAll(initial, context);
  const states = allocate(resultDType(initial), parts * rows * length);
  const parameters = new Float64Array(parts + load.results.length);
  const advance = interpret(body, parameters);
  const source = new Evaluator(load, context);
  const operands = source.results;
  source.runAll((start, count) => {
    for (let i = 0, at = start; i < count; i++, at++) {
      if (at % length === 0)
        for (let part = 0; part < parts; part++) parameters[part] = starts[part * rows + at / length];
      for (let j = 0; j < operands.length; j++) parameters[parts + j] = operands[j][i];
      advance();
      for (let part = 0; part < parts; part++) states[part * rows * length + at] = parameters[part];
    }
  });
  storeAll(store, states, context);
}
