import loopFile from '../../../../shaders/traced-loop.wgsl?raw';
import { sizeOf, upTo } from '../../../core/shape.js';
import { hasLoop } from '../../../graph/scalar-ops.js';
import { type LoopKernel, resultDType } from '../../../plan/kernel.js';
import { Expression } from '../codegen/expression.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import { type Launch, type Shader, wgslType } from '../codegen/shader.js';

/** Drivers stop a shader whose loops run too long. */
const MOST_STEPS = 2048;
/** A scalar op's loop, and the round that ends it. */
const ROUNDS_IN_AN_OP = 33;

function stepsPerDispatch({ body }: LoopKernel, maxRounds: number): number {
  const loops = body.instructions.filter((step) => step.kind === 'apply' && hasLoop(step.op, step.dtype));
  const rounds = 1 + body.results.length + ROUNDS_IN_AN_OP * loops.length;
  return Math.min(Math.ceil(maxRounds / rounds), MOST_STEPS);
}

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
  const steps = stepsPerDispatch(kernel, shader.target.maxLoopRounds);
  const passes = upTo(Math.ceil(length / steps)).map((pass) => {
    const start = pass * steps;
    return { threads: rows, parameters: { rows, start, end: Math.min(start + steps, length) } };
  });
  const workgroupSize = shader.target.tuning.loopingWorkgroupSize;
  return shader.launch({
    files: [loopFile],
    workgroupSize,
    passes,
    scratch: { type: 'Value', bytes: 4 * parts * rows },
  });
}
