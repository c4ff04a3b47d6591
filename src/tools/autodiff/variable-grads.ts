/** The gradients of a function by the variables that it reads. */
import { isInexact } from '../../engine/basics/dtype.js';
import { ArgumentError, invalid, show, wrongType } from '../../engine/basics/errors.js';
import { type Node, release, retain } from '../../engine/graph/node.js';
import type { Holding } from '../../engine/tensor/handle.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { Variable, variableReaders } from '../../kinds/variable/variable.js';
import { backward, checkFunction, resultNode } from './backward.js';
import { Tape } from './tape.js';

function swap(holding: Holding, node: Node): void {
  const old = holding.node;
  holding.node = retain(node);
  release(old);
}

/** The part of `whole`, which has the shape of the stored values, that `variable` shows. */
function seenThrough(variable: Variable, whole: Node): Tensor {
  const { holding } = variable;
  const stored = holding.node;
  holding.node = whole;
  const { node } = variable;
  holding.node = stored;
  return new Tensor(node);
}

/**
 * The value of `f`, a scalar, and its gradient by each trainable variable that it depends on, under the variable's name.
 * `varList` limits them to those listed. As in TensorFlow.js, a listed one that is not trainable gets `null`.
 */
export const variableGrads = op(
  'variableGrads',
  (f: () => Tensor, varList?: readonly Variable[]): { value: Tensor; grads: Record<string, Tensor> } => {
    checkFunction(f);
    if (varList != null && !(Array.isArray(varList) && varList.every((item) => item instanceof Variable)))
      throw wrongType(`varList must be a list of variables, got ${show(varList)}.`);
    const tape = new Tape();
    const watched = new Map<Holding, { name: string; stored: Node; source: Node }>();
    const watch = ({ name, trainable }: Variable, holding: Holding): void => {
      if (!trainable || watched.has(holding)) return;
      const stored = holding.node;
      const source = tape.watch(stored);
      watched.set(holding, { name, stored, source });
      swap(holding, source);
    };
    const discover: typeof watch = (variable, holding) => {
      if (isInexact(holding.node.dtype)) watch(variable, holding);
    };
    try {
      let y: Node;
      try {
        if (varList) for (const variable of varList) watch(variable, variable.holding);
        else variableReaders.add(discover);
        y = tape.record(() => new Tensor(resultNode(f()))).node;
      } finally {
        variableReaders.delete(discover);
        // Unless f has assigned or disposed the variable.
        for (const [holding, { stored, source }] of watched)
          if (holding.handles && holding.node === source) swap(holding, stored);
      }
      if (y.shape.length)
        throw invalid(`f must return a scalar, got shape ${show(y.shape)}. Use sum or mean.`);
      const gradientBy = backward(tape, y);
      const grads = new Map<string, Tensor | null>();
      let refusal = invalid('the result does not depend on a trainable variable. Compute it inside f.');
      for (const [holding, { name, source }] of watched) {
        const found = gradientBy(source, `variable ${show(name)}`);
        if (found instanceof ArgumentError) {
          refusal = found;
          continue;
        }
        const listed = varList?.filter((item) => item.trainable && item.holding === holding);
        for (const each of listed
          ? [...new Set(listed)].map((item) => seenThrough(item, found.node))
          : [found]) {
          if (grads.has(name))
            throw invalid(
              `two variables, or views of one, have the name ${show(name)}, so their gradients have one key.`,
            );
          grads.set(name, each);
        }
      }
      if (!grads.size) throw refusal;
      for (const { name, trainable } of varList ?? [])
        if (!trainable && !grads.has(name)) grads.set(name, null);
      return { value: new Tensor(y), grads: Object.fromEntries(grads) as Record<string, Tensor> };
    } finally {
      tape.close();
    }
  },
);
