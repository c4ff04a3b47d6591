/** What `Pipeline` and `ColumnTransformer` ask of the preprocessors that they are made of. */
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import { type Check, located, within } from '../checks.js';
import type { Frame } from '../data/frame.js';
import { Preprocessor } from '../preprocessor.js';

/** How deep composites may lie in each other. It bounds the recursion on a saved file. */
export const MAX_NESTING = 16;

/** A preprocessor. */
export const preprocessor: Check<Preprocessor> = (name, value) => {
  if (value instanceof Preprocessor) return value;
  const hint = value instanceof Promise ? ' Did you forget to await it?' : '';
  throw wrongType(`${name} must be a preprocessor, such as new StandardScaler(), got ${show(value)}.${hint}`);
};

/** Refuses a preprocessor that is in two places, where the second fit would undo the first. */
export function checkParts(parts: readonly Preprocessor[], depth = 1, seen = new Set<Preprocessor>()): void {
  for (const part of parts) {
    if (depth > MAX_NESTING) throw invalid(`the steps are nested more than ${MAX_NESTING} deep.`);
    if (seen.has(part)) throw invalid(`one ${part.type} is in two places. Make a new one for each.`);
    seen.add(part);
    checkParts(part.parts, depth + 1, seen);
  }
}

/** How a message names a part. */
export const stepLabel = (name: string): string => `step ${show(name)}`;

/** Fits the part `name`. */
export function* trainPart(name: string, part: Preprocessor, frame: Frame): Stages<() => Frame> {
  try {
    const output = yield* part.train(frame);
    return () => within(stepLabel(name), output);
  } catch (error) {
    throw located(stepLabel(name), error);
  }
}
