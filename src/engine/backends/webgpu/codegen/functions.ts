/** Declares the `load` and `store` functions that the algorithms call. */

import type { DType } from '../../../basics/dtype.js';
import { bytesOf, isPacked } from '../../../basics/dtype.js';
import { isContiguous } from '../../../basics/layout.js';
import { sizeOf, upTo } from '../../../basics/shape.js';
import type { Program, Store } from '../../../plan/program.js';
import { resultDType } from '../../../plan/program.js';
import { Expression, type ThreadProgram } from './expression.js';
import type { Shader } from './shader.js';
import { packingOf, wgslType } from './wgsl.js';

/**
 * Declares a function that returns a program's result: one value, or with `quadGroup` a quad with members
 * x, y, z and w. Several results make an `Item` with members v0, v1 and so on. A program with `quads` gives an array.
 */
export function declareLoad(
  shader: Shader,
  name: string,
  program: ThreadProgram<Program>,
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

/** Binds the output as single words, and declares `write`. Bytes share their words, so they are written with atomics. */
export function declareWrite(shader: Shader): void {
  const [{ dtype }] = shader.outputs;
  const { index, shift, mask } = packingOf(dtype);
  const body = isPacked(dtype)
    ? `let shift = ${shift}; atomicAnd(&output[${index}], ~(${mask} << shift)); atomicOr(&output[${index}], value << shift);`
    : 'output[i] = bitcast<u32>(value);';
  shader.outputElement = isPacked(dtype) ? 'atomic<u32>' : 'u32';
  shader.declare(`fn write(i: u32, value: ${wgslType(dtype)}) { ${body} }`);
}

function declarePairWrite(shader: Shader): void {
  shader.outputElement = 'vec2u';
  shader.declare('fn write(i: u32, value: vec2u) { output[i] = value; }');
}

/** Declares `store`, which computes a program from the algorithm's `incoming` value, if any, and writes it out. */
export function declareStore(
  shader: Shader,
  store: ThreadProgram<Store>,
  quadGroup?: number,
  incoming?: DType,
): void {
  const [output] = shader.outputs;
  const expression = new Expression(shader, store, quadGroup);
  const { live, results, wholeQuads } = expression;
  const { lanes: positions, aligned } = expression.locate(store.target);
  const words = results[0].map((value) => `bitcast<u32>(${value})`);
  // A quad that overhangs its row may be written whole only if the overhang is the buffer's padding.
  const fillsOutput = quadGroup !== undefined && sizeOf(store.groups[quadGroup]) === output.size;
  const isPair = results.length > 1;
  const whole = aligned && !isPair && (wholeQuads || (fillsOutput && isContiguous(store.target)));
  const bytes = bytesOf(output.dtype);
  let writes: string[];
  if (whole) {
    shader.outputElement = bytes > 1 ? `vec${bytes as 2 | 4}u` : 'u32';
    writes = upTo(words.length / 4).map((quad) => {
      const shifted = words
        .slice(4 * quad, 4 * quad + 4)
        .map((word, lane) => (bytes < 4 ? `(${word} << ${(lane * 8 * bytes) % 32}u)` : word));
      const packed = upTo(bytes).map((i) => shifted.slice((4 * i) / bytes, (4 * i + 4) / bytes).join(' | '));
      return `output[${positions[4 * quad]} >> 2u] = ${shader.outputElement}(${packed.join(', ')});`;
    });
  } else {
    if (isPair) declarePairWrite(shader);
    else declareWrite(shader);
    const values = isPair
      ? words.map((word, lane) => `vec2(${word}, bitcast<u32>(${results[1][lane]}))`)
      : results[0];
    writes = values.map((value, lane) => {
      if (live[lane] === 'true') return `write(${positions[lane]}, ${value});`;
      // A lane past the end repeats the first, which costs a software adapter less than a branch.
      return shader.target.tuning.avoidsBranches
        ? `write(${positions[lane]}, select(${values[0]}, ${value}, ${live[lane]}));`
        : `if (${live[lane]}) { write(${positions[lane]}, ${value}); }`;
    });
  }
  const type = incoming && (quadGroup === undefined ? wgslType(incoming) : `vec4<${wgslType(incoming)}>`);
  expression.declare('store', type ? [`incoming: ${type}`] : [], '', writes);
}
