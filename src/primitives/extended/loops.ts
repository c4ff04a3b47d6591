/** A traced scan whose state or operands have extended dtypes runs on their words. */

import type { DType } from '../../engine/basics/dtype.js';
import { dtypes, isExtended } from '../../engine/basics/dtype.js';
import { replaced } from '../../engine/basics/lists.js';
import type { Node } from '../../engine/graph/node.js';
import { touchesExtended } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import * as graph from '../index.js';
import { atEveryStep, runLoop } from '../loop/build.js';
import type { Traced } from '../loop/symbols.js';
import { symbol, tracedNodes } from '../loop/symbols.js';
import { formulaOf } from './maps.js';
import { wordsOf } from './moves.js';
import type { Parts } from './parts.js';

const joins: Partial<Record<DType, ScalarOpName>> = {
  complex64: 'complex',
  int64: 'longOfWords',
  float64: 'doubleOfWords',
  float16: 'halfOfWord',
};

/** Takes the words of a value of `dtype` from the start of `words`. */
const takeWords = (words: Node[], dtype: DType): Node[] => words.splice(0, dtypes[dtype].lanes);

/** `runLoop`, where there are extended dtypes. */
export const runLoopOnWords: typeof runLoop = (step, initial, elems, axis, reverse) => {
  const { shape } = elems[0];
  const across = replaced(shape, axis);
  const symbols = [...initial, ...elems].map(({ dtype }) => symbol(across, dtype));
  const results = step(symbols);
  const recipe = tracedNodes(results);
  const captured = recipe.filter((node) => !node.isSymbolic && isExtended(node.dtype));
  const onWords: Traced = (args) => {
    const words = [...args];
    const parts = new Map<Node, Parts>();
    for (const leaf of [...symbols, ...captured]) {
      const own = takeWords(words, leaf.dtype);
      parts.set(leaf, leaf.dtype === 'float64' ? [graph.map('doubleOfWords', ...own)] : own);
    }
    const partsOf = (node: Node): Parts => parts.get(node) ?? [node];
    for (const node of recipe.filter((each) => each.isSymbolic && !parts.has(each)) as Node<ScalarOpName>[]) {
      const operands = node.inputs.map(partsOf);
      parts.set(
        node,
        (touchesExtended(node) && formulaOf(node)?.(...operands)) || [
          graph.map(node.params, ...operands.flat()),
        ],
      );
    }
    return results
      .flatMap(partsOf)
      .flatMap(wordsOf)
      .map((word) => graph.broadcast(word, across));
  };
  const states = runLoop(
    onWords,
    initial.flatMap(wordsOf),
    [...elems, ...captured.map((node) => atEveryStep(node, shape, axis))].flatMap(wordsOf),
    axis,
    reverse,
  );
  return initial.map(({ dtype }) => {
    const words = takeWords(states, dtype);
    return joins[dtype] ? graph.map(joins[dtype], ...words) : words[0];
  });
};
