/**
 * Writing a shader's text takes longer than running a small kernel, and loops ask for the same kernels again and again.
 * So launches are kept under a description of the whole kernel, less its scalars and error messages, which are filled in.
 */
import type { CustomKernel, Instruction, Kernel } from '../../plan/kernel.js';
import type { Output } from './codegen/functions.js';
import { type Launch, wordOf } from './codegen/shader.js';
import { launchFor } from './kernels/launch.js';
import { RecentlyUsed } from './recently-used.js';
import type { Target } from './tuning.js';

const MAX_KERNELS = 512;

type Constant = Instruction & { kind: 'constant' };
type Check = Instruction & { kind: 'check' };

/** A launch, and by their positions in the kernel the instructions that its scalars and checks come from. */
type Template = readonly [launch: Launch, scalars: (readonly [number, number])[], checks: number[]];

/** Describes `kernel`, and adds its instructions to `all`. */
function describe({ inputs, ...kernel }: Kernel, all: Instruction[]): string {
  let text = inputs.map(({ dtype }) => dtype).join();
  for (const part of Object.values(kernel)) {
    const { instructions = [], ...rest } =
      typeof part === 'object' ? (part as { instructions?: Instruction[] }) : { part };
    text += JSON.stringify(rest);
    for (const step of instructions) {
      all.push(step);
      if (step.kind === 'constant') text += step.dtype;
      else if (step.kind === 'apply') text += `(${step.op} ${step.dtype} ${step.operands})`;
      else text += JSON.stringify(step) + (step.kind === 'check' ? firstWith(step.check, all) : '');
    }
  }
  return text;
}

const firstWith = (check: Check['check'], all: readonly Instruction[]): number =>
  all.findIndex((step) => step.kind === 'check' && step.check === check);

/** The launches of the kernels that were run lately on one target. */
export class LaunchCache {
  private readonly templates = new RecentlyUsed<Template[]>(MAX_KERNELS);

  constructor(private readonly target: Target) {}

  /** What `launchFor` would give. */
  launchesFor(kernel: Exclude<Kernel, CustomKernel>, output: Output): Launch[] {
    const all: Instruction[] = [];
    const templates = this.templates.get(`${output.size}${output.dtype};${describe(kernel, all)}`, () =>
      launchFor(kernel, output, this.target).map((launch) => [
        { ...launch, scalars: [], checks: [] },
        launch.scalars.map(([word, step]) => [word, all.indexOf(step)]),
        launch.checks.map((check) => firstWith(check, all)),
      ]),
    );
    return templates.map(([launch, scalars, checks]) => {
      const uniforms = [...launch.uniforms];
      for (const [word, step] of scalars) uniforms[word] = wordOf(all[step] as Constant);
      return { ...launch, uniforms, checks: checks.map((step) => (all[step] as Check).check) };
    });
  }
}
