import stepsFile from '../../../shaders/conjugate-gradients/steps.wgsl?raw';
import type { Launch, Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { upTo } from '../../engine/basics/shape.js';
import { LARGEST_SMALL_WORK, SMALL_WORKGROUP_SIZE } from '../../engine/basics/tuning.js';
import type { StepsSpec } from './index.js';
import { LONGEST_CG_ROW, MOST_CG_WORKGROUPS, STAGED_TERMS } from './tuning.js';

/** Two dispatches for each step, and one with no rows that works out the last weight. */
export function launchSteps({ steps, size, matrix }: StepsSpec, factory: ShaderFactory): Work {
  const { tuning, maxLoopRounds } = factory.target;
  const { cooperates, busyThreads, loopingWorkgroupSize } = tuning;
  const team = !cooperates ? 1 : size > LARGEST_SMALL_WORK ? tuning.workgroupSize : SMALL_WORKGROUP_SIZE;
  const wanted = cooperates ? MOST_CG_WORKGROUPS : Math.max(busyThreads, Math.sqrt(size) / 2);
  const rowsPerRound = cooperates ? team : 4;
  const run =
    rowsPerRound * Math.min(Math.ceil(size / wanted / rowsPerRound), maxLoopRounds / LONGEST_CG_ROW);
  const parts = Math.ceil(size / run);
  const pass = (rows: number, isFirst = false): Pass => ({
    threads: parts * team,
    parameters: { size, rows, run, parts, isFirst: +isFirst },
    work: rows * LONGEST_CG_ROW,
  });
  const [multiply, advance] = [true, false].map((MULTIPLIES): Launch => {
    const shader = factory.shader();
    const [splits, columns, values] = matrix.map((input) => shader.read(input, 'i'));
    shader.declare(`fn split(i: u32) -> u32 { return ${splits}; }`);
    shader.declare(`fn columnOf(i: u32) -> u32 { return ${columns}; }`);
    shader.declare(`fn valueOf(i: u32) -> f32 { return bitcast<f32>(${values}); }`);
    shader.outputElement = MULTIPLIES ? 'u32' : 'vec4u';
    shader.constants({ MULTIPLIES, COOPERATES: cooperates, TEAM: team, STAGED: STAGED_TERMS });
    return shader.launch({
      files: [stepsFile],
      workgroupSize: cooperates ? team : loopingWorkgroupSize,
      passes: [pass(size)],
      scratch: { type: 'f32', bytes: 4 * parts * (run + 2) },
    });
  });
  const launches = upTo(steps).flatMap((step) => [{ ...multiply, passes: [pass(size, !step)] }, advance]);
  return { launches: [...launches, { ...multiply, passes: [pass(0)] }] };
}
