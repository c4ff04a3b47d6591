/** Ops with a gradient of the user's own. */
import { invalid, show } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { type Node, release, retain } from '../../engine/graph/node.js';
import { callBack, op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { toTensor } from '../../ops/operands.js';
import { checkFunction, resultNode } from './backward.js';
import { tapes, withRule } from './tape.js';

/** Keeps tensors for `gradFunc`, which gets them as its second argument. */
export type GradSaveFunc = (tensors: readonly Tensor[]) => void;

/** What `customGrad` takes: a function of some tensors and, last, a `GradSaveFunc`. */
export type CustomGradientFunc<Args extends unknown[] = (Tensor | GradSaveFunc)[]> = (...args: Args) => {
  value: Tensor;
  /** From the gradient of `value`, one gradient for each input. */
  gradFunc: (dy: Tensor, saved: Tensor[]) => Tensor | readonly Tensor[];
};

function checkGradients(returned: Tensor | readonly Tensor[], inputs: readonly Node[]): Node[] {
  const rule = "customGrad's gradFunc must return a tensor for each input";
  const found = [returned].flat().map((each) => resultNode(each, rule));
  const [got, wanted] = [found, inputs].map((nodes) => nodes.map(({ shape }) => shape));
  if (got.length === wanted.length && got.every((shape, i) => sameShape(shape, wanted[i]))) return found;
  throw invalid(`${rule}, with the shapes ${show(wanted)}, got ${show(got)}.`);
}

/** Makes an op of `f`, which returns its `value` and the `gradFunc` that stands in for the gradients of its steps. */
export const customGrad = op('customGrad', (f: CustomGradientFunc) => {
  checkFunction(f);
  return op('customGrad', (...args: TensorLike[]): Tensor => {
    const tensors = args.map(toTensor);
    const inputs = tensors.map(({ node }) => node);
    const saved: Node[] = [];
    const save: GradSaveFunc = (list) => {
      const nodes = [list].flat().map((each) => retain(resultNode(each, 'save takes a list of tensors')));
      saved.splice(0, saved.length, ...nodes).forEach(release);
    };
    try {
      const returned = callBack(() => f(...tensors, save));
      const value = resultNode(returned?.value, 'f must return { value, gradFunc } with a tensor as value');
      checkFunction(returned.gradFunc, 'gradFunc');
      if (value.isSymbolic && tapes.size)
        throw invalid('the function of a scan cannot have a gradient of its own. Wrap the whole scan.');
      const result: Node = withRule(value, [...inputs, ...saved], (g) => {
        // A saved result has this gradient too, which a gradient of the gradient needs.
        const kept = saved.map(
          (node) => new Tensor(node === value && !inputs.includes(node) ? result : node),
        );
        return checkGradients(
          callBack(() => returned.gradFunc(new Tensor(g), kept)),
          inputs,
        );
      });
      return new Tensor(result);
    } finally {
      saved.forEach(release);
    }
  });
}) as <Args extends unknown[] = (Tensor | GradSaveFunc)[]>(
  f: CustomGradientFunc<Args>,
) => (...args: TensorLike[]) => Tensor;
