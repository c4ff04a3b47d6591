/** A decomposition on WebGPU is a few shaders on one scratch space, which take many turns. Which turn it is, is in the uniforms. */
import elementsFile from '../../../shaders/decompose/elements.wgsl?raw';
import teamFile from '../../../shaders/decompose/team.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { SMALL_WORKGROUP_SIZE } from '../../engine/basics/tuning.js';
import { SOLO_WORKGROUP_SIZE, STAGED_FLOATS } from './tuning.js';

/** One shader. */
export interface Stage {
  readonly files: readonly string[];
  readonly constants?: Readonly<Record<string, boolean | number>>;
  /** The threads that share a task. The default is one. */
  readonly team?: number;
  /** The threads of a workgroup, if each has a task. */
  readonly threads?: number;
  /** Whether it reads the input. */
  readonly loads?: boolean;
  declare?(shader: Shader): void;
}

/** One dispatch of a stage, for some tasks that each take about `work` multiply-adds. */
export type Turn = (
  tasks: number,
  work: number,
  parameters?: Readonly<Record<string, number>>,
  serialSteps?: number,
) => Launch[];

/** Declares `fail(code)`, which fails the kernel's check unless the code is 0. The highest is reported. */
export function declareFailure(shader: Shader): void {
  const [flag] = shader.flagsFor(0, 1);
  shader.declare(`fn fail(code: u32) { ${flag} = max(${flag}, code); }`);
}

/** The maker of stages that have `quads` of scratch space, and all of whose turns get the parameters `sizes`. */
export const stagesOn =
  (factory: ShaderFactory, quads: number, sizes: Readonly<Record<string, number>>) =>
  ({ files, constants, team = 1, threads, loads, declare }: Stage): Turn => {
    const solo = factory.target.tuning.cooperates ? SMALL_WORKGROUP_SIZE : SOLO_WORKGROUP_SIZE;
    let launch: Launch | undefined;
    return (tasks, work, parameters, serialSteps) => {
      if (tasks === 0) return [];
      const passes = [
        {
          threads: tasks * team,
          work: tasks * work,
          serialSteps,
          parameters: { tasks, ...sizes, ...parameters },
        },
      ];
      if (!launch) {
        const shader = factory.shader(!loads);
        shader.constants({ STAGES: false, ...constants, TEAM: team, SHARES: team > 1 });
        declare?.(shader);
        launch = shader.launch({
          files: [teamFile, elementsFile, ...files],
          workgroupSize: team > 1 ? team : (threads ?? solo),
          passes,
          scratch: quads ? { type: 'vec4f', bytes: 16 * quads } : undefined,
          hasBarriers: team > 1,
        });
      }
      return [{ ...launch, passes }];
    };
  };

/** `stage`, whose threads each take a matrix with at most `size` elements in its input, and in its factors. */
export function forTinyMatrices({ target }: ShaderFactory, size: number, stage: Stage): Stage {
  const tiny = { ...stage, loads: true };
  if (!target.tuning.cooperates) return tiny;
  const threads = Math.min(2 ** Math.floor(Math.log2(STAGED_FLOATS / (size | 1))), SMALL_WORKGROUP_SIZE);
  return { ...tiny, threads, constants: { ...stage.constants, STAGES: true, ROOM: size | 1 } };
}
