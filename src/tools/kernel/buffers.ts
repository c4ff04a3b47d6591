/** Which tensor goes into which storage buffer of a user's shader, and where the results are afterwards. */
import { checkDType, isPacked } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { checkShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import * as graph from '../../primitives/index.js';
import type { OutputSpec } from './definition.js';
import { type Declared, elementDType } from './reflect.js';

function checkDTypeFor(binding: Declared, node: Node): Node {
  const declared = elementDType(binding) ?? node.dtype;
  if (declared === (isPacked(node.dtype) && elementDType(binding) ? 'uint32' : node.dtype)) return node;
  throw wrongType(
    `the buffer ${show(binding.name)} holds ${declared}, but its tensor is ${node.dtype}. Use x.cast('${declared}').`,
  );
}

/** What an output starts as: zeros, or the tensor `given`. */
function startOf(binding: Declared, spec: OutputSpec, given?: Node): Node {
  const { shape, dtype = given?.dtype ?? elementDType(binding) ?? 'float32' } =
    'shape' in spec ? spec : { shape: spec };
  const blank = graph.constant(0, checkDType(dtype), checkShape(shape, "an output's shape"));
  if (!given) return blank;
  if (given.size === blank.size && given.dtype === dtype) return graph.reshape(given, shape);
  throw invalid(
    `the output ${show(binding.name)} is ${dtype} of shape ${show(shape)}, so it cannot start as ${given.dtype} of shape ${show(given.shape)}.`,
  );
}

/** The storage buffers of one call. */
interface Buffers {
  /** What the writable ones start as. The outputs come last. */
  readonly written: readonly Node[];
  readonly readOnly: readonly Node[];
  /** For each binding, inputs first: its position among `readOnly` and then `written`. */
  readonly places: ReadonlyMap<Declared, number>;
}

/** Gives each of a shader's `storage` bindings one of `inputs`, or makes it one of the outputs. */
export function assignBuffers(
  storage: readonly Declared[],
  inputs: readonly Node[],
  specs: readonly OutputSpec[],
): Buffers {
  const isWritable = ({ access }: Declared): boolean => access === 'storage';
  const outputs = storage.filter(isWritable).slice(-specs.length);
  const all = [...storage.filter((binding) => !outputs.includes(binding)), ...outputs];
  const first = all.length - specs.length;
  if (outputs.length !== specs.length || inputs.length < first || inputs.length > all.length) {
    const declared = storage
      .map((binding) => `${binding.name} (${isWritable(binding) ? 'read_write' : 'read'})`)
      .join(', ');
    throw invalid(
      `${inputs.length} tensors and ${specs.length} outputs do not match the shader's storage buffers: ${declared}.`,
    );
  }
  const nodes = all.map((binding, i) =>
    checkDTypeFor(binding, i < first ? inputs[i] : startOf(binding, specs[i - first], inputs[i])),
  );
  const empty = nodes.findIndex(({ size }) => size === 0);
  if (empty >= 0 && nodes.slice(first).some(({ size }) => size > 0)) {
    throw invalid(
      `WebGPU cannot bind an empty buffer, but ${show(all[empty].name)} has shape ${show(nodes[empty].shape)}.`,
    );
  }
  const [written, readOnly] = [true, false].map((writable) =>
    nodes.filter((_, i) => isWritable(all[i]) === writable),
  );
  const ordered = [...all.filter((binding) => !isWritable(binding)), ...all.filter(isWritable)];
  return { written, readOnly, places: new Map(all.map((binding) => [binding, ordered.indexOf(binding)])) };
}
