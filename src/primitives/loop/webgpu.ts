import loopFile from '../../../shaders/loop/loop.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import { wgslType } from '../../engine/backends/webgpu/codegen/wgsl.js';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { MOST_LOOP_STEPS, WARP } from '../../engine/basics/tuning.js';
import { hasLoop } from '../../engine/graph/scalar-ops.js';
import { resultDType } from '../../engine/plan/program.js';
import type { LoopSpec } from './index.js';

/** A scalar op's loop, and the round that ends it. */
const ROUNDS_IN_AN_OP = 33;

function stepsPerDispatch({ body }: LoopSpec, maxRounds: number): number {
  const loops = body.instructions.filter((step) => step.kind === 'apply' && hasLoop(step.op, step.dtype));
  const rounds = 1 + body.results.length + ROUNDS_IN_AN_OP * loops.length;
  return Math.min(Math.ceil(maxRounds / rounds), MOST_LOOP_STEPS);
}

function declareBody(shader: Shader, { body, load }: LoopSpec): void {
  const parameters = [
    ...body.results.map((_, part) => [`state[${part}]`]),
    ...load.results.map((_, operand) => [load.results.length > 1 ? `item.v${operand}` : 'item']),
  ];
  const expression = shader.expression({ ...body, parameters });
  const next = expression.results.map(([value]) => value);
  expression.declare('advance', ['state: State', 'item: Item'], 'State', [
    `return State(${next.join(', ')});`,
  ]);
}

/** A thread for each row, and a dispatch for each stretch of steps. */
export function launchLoop(kernel: LoopSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const { initial, load, store } = kernel;
  const [parts, rows, length] = store.groups.map(sizeOf);
  const dtype = resultDType(initial);
  shader.constants({ PARTS: parts });
  shader.declareValue(dtype);
  shader.declareLoad('initial', initial);
  shader.declareLoad('load', load);
  if (load.results.length === 1) shader.declare(`alias Item = ${wgslType(resultDType(load))};`);
  declareBody(shader, kernel);
  shader.declareStore(store, undefined, dtype);
  const steps = stepsPerDispatch(kernel, shader.target.maxLoopRounds);
  const passes = upTo(Math.ceil(length / steps)).map((pass) => {
    const start = pass * steps;
    const end = Math.min(start + steps, length);
    return { threads: rows, parameters: { rows, start, end }, serialSteps: end - start };
  });
  const workgroupSize = shader.target.tuning.loopingWorkgroupSize;
  const isSerial = rows < WARP && length > MOST_LOOP_STEPS;
  const threads = rows > 1 ? `${rows} threads` : 'one thread';
  return {
    note: isSerial
      ? `Its ${length} steps run one after another, on ${threads}. If the function is associative, associativeScan runs them in parallel.`
      : undefined,
    launches: [
      shader.launch({
        files: [loopFile],
        workgroupSize,
        passes,
        scratch: { type: 'Value', bytes: 4 * parts * rows },
      }),
    ],
  };
}
