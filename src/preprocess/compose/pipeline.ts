import { invalid, show } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import type { Category } from '../categories/category.js';
import { type Check, distinct, listOf, text, within } from '../checks.js';
import type { Frame } from '../data/frame.js';
import type { Data } from '../data/input.js';
import { type Coded, checkedFor, type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { SavedPreprocessor } from '../saving/format.js';
import { checkParts, preprocessor, stepLabel, trainPart } from './parts.js';

/** A preprocessor, alone or with a name before it. */
export type PipelineStep<Output = Tensor | SparseTensor> =
  | (Preprocessor & { transform(x: Data): Output | Promise<Output> })
  | readonly [name: string, step: Preprocessor & { transform(x: Data): Output | Promise<Output> }];

type Named = readonly [name: string, step: Preprocessor];

const givenStep: Check<[string | undefined, Preprocessor]> = (name, value) => {
  if (!Array.isArray(value)) return [undefined, preprocessor(name, value)];
  if (value.length !== 2) throw invalid(`${name} must be [name, preprocessor], got ${show(value)}.`);
  return [text(`${name}[0]`, value[0]), preprocessor(`${name}[1]`, value[1])];
};

/** A step with no name takes its class's, in lower case, and a number if there are several. */
function namedSteps(value: unknown): readonly Named[] {
  const given = listOf(givenStep)('steps', value);
  if (given.length === 0) throw invalid('steps must have at least one preprocessor.');
  const steps = given.map(([name, step]): Named => {
    if (name !== undefined) return Object.freeze([name, step]);
    const alike = given.flatMap(([other, each]) =>
      other === undefined && each.type === step.type ? each : [],
    );
    return Object.freeze([
      step.type.toLowerCase() + (alike.length > 1 ? `-${alike.indexOf(step) + 1}` : ''),
      step,
    ]);
  });
  checkParts(steps.map(([, step]) => step));
  distinct(listOf(text))(
    'the list of names',
    steps.map(([name]) => name),
  );
  return Object.freeze(steps);
}

/** What the step after `step` gets. Named columns stay named, so that it can pick among them. */
function handOn(step: Preprocessor, output: Frame): Frame {
  const { columnNames } = step.isFitted ? step.inputs : { columnNames: null };
  if (!columnNames || output.sparse) return output;
  const names = step.outputNames(columnNames);
  return { ...output, names: new Set(names).size === names.length ? names : undefined };
}

/** Preprocessors one after another. It fits the very objects that it is given, and takes fitted ones as they are. */
export class Pipeline<Last extends Tensor | SparseTensor = Tensor | SparseTensor> extends Preprocessor<Last> {
  /** The steps, each with its name. */
  readonly steps: readonly (readonly [name: string, step: Preprocessor])[];

  constructor(steps: readonly [...PipelineStep[], PipelineStep<Last>] | readonly PipelineStep<Last>[]) {
    super('Pipeline', () => ({}));
    this.steps = checkedFor(this.type, () => namedSteps(steps));
  }

  /** The steps by name. */
  get namedSteps(): Readonly<Record<string, Preprocessor>> {
    return Object.fromEntries(this.steps);
  }

  /** Whether all its steps are fitted. */
  override get isFitted(): boolean {
    return this.parts.every(({ isFitted }) => isFitted);
  }

  /** Undoes the steps, last to first. If the first is an encoder of text, it gives a promise of rows. */
  inverseTransform(x: Data): Tensor | Promise<Category[][]> {
    return this.invert(x) as Tensor | Promise<Category[][]>;
  }

  /** The steps and what they learnt, for `JSON.stringify` and `fromJSON`. Every later release opens it. */
  override toJSON(): SavedPreprocessor {
    const steps = this.steps.map(([name, step]) => ({ name, use: step.toJSON() }));
    return { ...super.toJSON(), fitted: null, steps };
  }

  /** @internal */
  override get parts(): readonly Preprocessor[] {
    return this.steps.map(([, step]) => step);
  }

  /** @internal */
  override get inputs(): Inputs {
    return this.parts[0].inputs;
  }

  /** @internal */
  override blank(): Preprocessor {
    return new Pipeline(this.steps.map(([name, step]): Named => [name, step.blank()]));
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    let [input, output] = [() => frame, () => frame];
    for (const [name, step] of this.steps) {
      const made = yield* trainPart(name, step, input());
      [input, output] = [() => handOn(step, made()), made];
    }
    return { state: {}, output };
  }

  /** @internal The first step does it. */
  override align(frame: Frame): Frame {
    return frame;
  }

  /** @internal */
  apply(frame: Frame): Frame {
    return this.steps.reduce(
      (input, [name, step], i) =>
        within(stepLabel(name), () =>
          i < this.steps.length - 1 ? handOn(step, step.run(input)) : step.run(input),
        ),
      frame,
    );
  }

  /** @internal */
  override undo(frame: Frame): Frame | Coded<unknown> {
    return this.steps.reduceRight<Frame | Coded<unknown>>(
      (output, [name, step]) =>
        within(stepLabel(name), () => {
          if ('codes' in output) throw invalid('the step after it gives text back, which it cannot undo.');
          return step.undo(output);
        }),
      frame,
    );
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    return this.parts.reduce((input, step) => step.outputNames(input), [...names]);
  }

  /** @internal */
  restore(): never {
    throw invalid("a Pipeline's fitted must be null, as its steps hold what was learnt.");
  }
}
