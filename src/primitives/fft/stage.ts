/**
 * One stage of Stockham's FFT. The input is complex, `[…outer, length, parts, …inner]`, and the result `[…outer, parts, length, …inner]`.
 * Each row along `length` is transformed, and bin `k` of part `p` is turned by `exp(-2πi × pk / (length × parts))`. What is left to do is
 * a transform along `parts`, so with one part a stage is a whole transform.
 */

import type { Layout } from '../../engine/basics/layout.js';
import { rowMajor } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import { upTo } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import type { KernelBuilder } from '../../engine/plan/kernel-builder.js';
import type { Instruction, Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import { spaceOf } from '../../engine/plan/space.js';
import type { Primitive } from '../primitive.js';
import { runStage } from './cpu.js';
import { launchStage } from './webgpu.js';

/**
 * The end of a whole transform at which there is a real signal, with its values paired as complex ones. The other end then has one
 * more step: the bins from 0 to the middle, which an input lists backwards.
 */
type RealEnd = 'input' | 'output';

interface StageParams {
  readonly axis: number;
  readonly realEnd?: RealEnd;
}

/** Both programs have the groups outer, parts, inner and steps. The store's two parameters are the real and imaginary part. */
export interface StageSpec {
  readonly length: number;
  readonly realEnd?: RealEnd;
  readonly load: Program;
  readonly store: Store;
}

const stageSpace = (layout: Layout, steps: number, parts: number): Space => {
  const [axes, first] = [upTo(layout.shape.length), Math.min(steps, parts)];
  return spaceOf(layout, axes.slice(0, first), [parts], axes.slice(first + 2), [steps]);
};

const parameter = (index: number): Instruction => ({ kind: 'parameter', dtype: 'float32', index });

/** A store takes in one value, so the two words of `node` become parameters. */
function storeOf(node: Node<StageParams>, builder: KernelBuilder): Store {
  const { axis } = node.params;
  const isPaired = node.dtype === 'float32';
  const space = stageSpace(rowMajor(isPaired ? node.shape.slice(0, -1) : node.shape), axis + 1, axis);
  const { groups, walk } = space;
  if (isPaired) return { groups, instructions: [0, 1].map(parameter), results: [0, 1], target: walk };
  const store = builder.store(space);
  const words = builder.words(node, builder.placeAt({ ...walk, terms: [] }));
  const instructions = store.instructions.map((step, i) =>
    words.includes(i) ? parameter(words.indexOf(i)) : step,
  );
  return { ...store, instructions };
}

function stagePrimitive(takesEpilogue: boolean): Primitive<StageParams, StageSpec> {
  const primitive: Primitive<StageParams, StageSpec> = {
    name: 'fft',
    key: ({ axis, realEnd }) => `${axis}${realEnd}`,
    cost: () => 32,
    fusion: { kind: 'algorithm', takesEpilogue, loads: ({ inputs }) => [[{ nodes: inputs }]] },
    kernels(node, newKernel) {
      const { axis, realEnd } = node.params;
      const { shape } = node.inputs[0];
      const builder = newKernel();
      const load = builder.load(node.inputs, stageSpace(rowMajor(shape), axis, axis + 1));
      const length = shape[axis] - +(realEnd === 'output');
      const spec: StageSpec = { length, realEnd, load, store: storeOf(node, builder) };
      return [builder.finish(primitive, 'fft', spec)];
    },
    webgpu: launchStage,
    cpu: runStage,
    accumulates: true,
    // Stages exist only while a graph is planned.
    gradient: () => undefined,
  };
  return primitive;
}

const complexStage = stagePrimitive(true);
const pairedStage = stagePrimitive(false);

/** A stage along `axis`, which the parts follow. If it `isPaired`, the result is float32, with a last axis for the two parts of each value. */
export function stage(z: Node, axis: number, isPaired: boolean, realEnd?: RealEnd): Node {
  const steps = z.shape[axis] + +(realEnd === 'input') - +(realEnd === 'output');
  const shape = replaced(replaced(z.shape, axis, z.shape[axis + 1]), axis + 1, steps);
  return isPaired
    ? new Node([...shape, 2], 'float32', pairedStage, { axis, realEnd }, [z])
    : new Node(shape, 'complex64', complexStage, { axis, realEnd }, [z]);
}
