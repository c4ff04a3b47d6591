/** Declares the `load` and `store` functions that the algorithms call. */
import { bytesOf, type DType } from '../../../core/dtype.js';
import { isContiguous } from '../../../core/layout.js';
import { sizeOf, upTo } from '../../../core/shape.js';
import { groupLayout, type Program, resultDType, type Store } from '../../../plan/kernel.js';
import { Expression, type Spread } from './expression.js';
import { type Shader, wgslType } from './shader.js';

/** The buffer that a kernel writes to. */
export interface Output {
  readonly dtype: DType;
  readonly size: number;
}

/**
 * Declares a function that returns a program's result: one value, or with `quadGroup` a quad with members
 * x, y, z and w. Several results make an `Item` with members v0, v1 and so on. A program with `quads` gives an array.
 */
export function declareLoad(
  shader: Shader,
  name: string,
  program: Spread<Program>,
  quadGroup?: number,
): void {
  const expression = new Expression(shader, program, quadGroup);
  const { results, live } = expression;
  const types = results.map((_, result) => wgslType(resultDType(program, result)));
  const tuple = results.length > 1;
  if (tuple) {
    shader.declare(`struct Item { ${types.map((type, i) => `v${i}: ${type}`).join(', ')} }`);
    shader.declare('struct Items { x: Item, y: Item, z: Item, w: Item }');
  }
  const items = live.map((_, lane) =>
    tuple ? `Item(${results.map((lanes) => lanes[lane]).join(', ')})` : results[0][lane],
  );
  const [one, four] = tuple ? ['Item', 'Items'] : [types[0], `vec4<${types[0]}>`];
  const quadOf = (quad: number): string => `${four}(${items.slice(4 * quad, 4 * quad + 4).join(', ')})`;
  if (quadGroup === undefined) expression.declare(name, [], one, [`return ${items[0]};`]);
  else if (!program.quads) expression.declare(name, [], four, [`return ${quadOf(0)};`]);
  else
    expression.declare(name, [], `array<${four}, ${program.quads}>`, [
      `return array(${upTo(program.quads).map(quadOf)});`,
    ]);
}

/** Bytes share their words, so they are written with atomics. */
export const WRITE_BYTE = `fn writeByte(i: u32, value: u32) {
  let shift = (i & 3u) * 8u;
  atomicAnd(&output[i >> 2u], ~(255u << shift));
  atomicOr(&output[i >> 2u], value << shift);
}`;

/** Declares `store`, which computes a program from the algorithm's `incoming` value, if any, and writes it out. */
export function declareStore(
  shader: Shader,
  store: Spread<Store>,
  output: Output,
  quadGroup?: number,
  incoming?: DType,
): void {
  const expression = new Expression(shader, store, quadGroup);
  const { live, results, wholeQuads } = expression;
  const { lanes: positions, aligned } = expression.locate(store.target);
  const words = results[0].map((value) => `bitcast<u32>(${value})`);
  // A quad that overhangs its row may be written whole only if the overhang is the buffer's padding.
  const fillsOutput = quadGroup !== undefined && sizeOf(store.groups[quadGroup]) === output.size;
  const whole = aligned && (wholeQuads || (fillsOutput && isContiguous(store.target)));
  const packed = bytesOf(output.dtype) === 1;
  let writes: string[];
  if (whole) {
    shader.outputElement = packed ? 'u32' : 'vec4u';
    writes = upTo(words.length / 4).map((quad) => {
      const four = words.slice(4 * quad, 4 * quad + 4);
      const value = packed
        ? four.map((word, lane) => `(${word} << ${lane * 8}u)`).join(' | ')
        : `vec4(${four.join(', ')})`;
      return `output[${positions[4 * quad]} >> 2u] = ${value};`;
    });
  } else {
    shader.outputElement = packed ? 'atomic<u32>' : 'u32';
    if (packed) shader.declare(WRITE_BYTE);
    writes = words.map((word, lane) => {
      const value = live[lane] === 'true' ? word : `select(${words[0]}, ${word}, ${live[lane]})`;
      return packed ? `writeByte(${positions[lane]}, ${value});` : `output[${positions[lane]}] = ${value};`;
    });
  }
  const type = incoming && (quadGroup === undefined ? wgslType(incoming) : `vec4<${wgslType(incoming)}>`);
  expression.declare('store', type ? [`incoming: ${type}`] : [], '', writes);
}

/**
 * Whether a program should take its quads along its last group of axes and not the one before, because that is where
 * its loads find neighbouring elements.
 */
export function runsAlong(program: Program, otherwise: boolean): boolean {
  const last = program.groups.length - 1;
  const [rows, steps] = program.groups.slice(-2).map(sizeOf);
  if (rows === 1 || steps === 1) return rows === 1;
  let votes = 0;
  for (const instruction of program.instructions) {
    if (instruction.kind !== 'load') continue;
    const [across, along] = [last - 1, last].map((group) =>
      Math.abs(groupLayout(program, instruction.address, group).strides.at(-1) ?? 0),
    );
    if (across && along) votes += Math.sign(across - along);
  }
  return votes === 0 ? otherwise : votes > 0;
}
