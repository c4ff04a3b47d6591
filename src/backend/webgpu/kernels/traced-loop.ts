import loopFile from '../../../../shaders/traced-loop.wgsl?raw';
import { sizeOf, upTo } from '../../../core/shape.js';
import { type LoopKernel, resultDType } from '../../../plan/kernel.js';
import { Expression } from '../codegen/expression.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import { type Launch, type Shader, wgslType } from '../codegen/shader.js';

/** Drivers stop a shader whose loops run too long. */
const STEPS_PER_DISPATCH = 2048;

function declareBody(shader: Shader, { body, load }: LoopKernel): void {
  const parameters = [
    ...body.results.map((_, part) => [`state[${part}]`]),
    ...load.results.map((_, operand) => [load.results.length > 1 ? `item.v${operand}` : 'item']),
  ];
  const expression = new Expression(shader, { ...body, parameters });
  const next = expression.results.map(([value]) => value);
  expression.declare('advance', ['state: State', 'item: Item'], 'State', [
    `return State(${next.join(', ')});`,
  ]);
}

/** A thread for each row, and a dispatch for each stretch of steps. */
export function launchLoop(kernel: LoopKernel, output: Output, shader: Shader): Launch {
  const { initial, load, store } = kernel;
  const [parts, rows, length] = store.groups.map(sizeOf);
  const dtype = resultDType(initial);
  shader.constants({ PARTS: parts });
  shader.declareValue(dtype);
  declareLoad(shader, 'initial', initial);
  declareLoad(shader, 'load', load);
  if (load.results.length === 1) shader.declare(`alias Item = ${wgslType(resultDType(load))};`);
  declareBody(shader, kernel);
  declareStore(shader, store, output, undefined, dtype);
  const passes = upTo(Math.ceil(length / STEPS_PER_DISPATCH)).map((pass) => {
    const start = pass * STEPS_PER_DISPATCH;
    return { threads: rows, parameters: { rows, start, end: Math.min(start + STEPS_PER_DISPATCH, length) } };
  });
  const workgroupSize = shader.target.tuning.loopingWorkgroupSize;
  return shader.launch({
    files: [loopFile],
    workgroupSize,
    passes,
    scratch: { type: 'Value', bytes: 4 * parts * rows },
  });
}
