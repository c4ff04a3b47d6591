/** Which tensor goes into which storage buffer of a user's shader, and where the results are afterwards. */
import { bytesOf, checkDType, dtypes, type TypedArray } from '../core/dtype.js';
import { invalid, show, wrongType } from '../core/errors.js';
import { rowMajor } from '../core/layout.js';
import { checkShape } from '../core/shape.js';
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import type { OutputSpec } from './definition.js';
import { type Declared, elementDType } from './reflect.js';

/** In words: no device asks more of a binding's offset. */
const ALIGNMENT = 64;

function checkDTypeFor(binding: Declared, node: Node): Node {
  const declared = elementDType(binding) ?? node.dtype;
  if (declared === (bytesOf(node.dtype) === 1 && elementDType(binding) ? 'uint32' : node.dtype)) return node;
  throw wrongType(
    `the buffer ${show(binding.name)} holds ${declared}, but its tensor is ${node.dtype}. Use x.cast('${declared}').`,
  );
}

/** A node has one buffer, so several writable ones lie in it side by side. Returns it, and the word at which each starts. */
function packWritable(parts: readonly Node[]): [base: Node, starts: number[]] {
  if (parts.length === 1) return [parts[0], [0]];
  const packed = parts.find(({ dtype }) => bytesOf(dtype) === 1);
  if (packed)
    throw wrongType(
      `a shader with several read_write buffers cannot have one of ${packed.dtype}. Use int32, and cast.`,
    );
  let end = 0;
  const starts: number[] = [];
  const pieces = parts.flatMap((part) => {
    const room = Math.ceil(part.size / ALIGNMENT) * ALIGNMENT;
    starts.push(end);
    end += room;
    return [graph.reshape(graph.toBits(part), [part.size]), graph.constant(0, 'uint32', [room - part.size])];
  });
  return [graph.concat(pieces, 0), starts];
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
export interface Buffers {
  /** What the writable ones start as, in one node. */
  readonly base: Node;
  readonly readOnly: readonly Node[];
  /** For each binding, inputs first: its position in `readOnly`, or its bytes in `base`. */
  readonly places: ReadonlyMap<Declared, number | { readonly offset: number; readonly size: number }>;
  /** The outputs, given `base` after the shader. */
  outputsIn(whole: Node): Node[];
  /** Each binding's values on the host, inputs first. */
  arraysIn(readOnly: readonly TypedArray[], whole: TypedArray): TypedArray[];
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
  const [base, starts] = packWritable(written);
  let [nextWritten, nextRead] = [0, 0];
  const places = all.map((binding, i) =>
    isWritable(binding) ? { offset: 4 * starts[nextWritten++], size: nodes[i].bytes } : nextRead++,
  );
  return {
    base,
    readOnly,
    places: new Map(all.map((binding, i) => [binding, places[i]])),
    outputsIn: (whole) =>
      nodes.slice(first).map(({ shape, dtype }, i) => {
        const offset = starts[starts.length - specs.length + i];
        return starts.length === 1
          ? whole
          : graph.fromBits(graph.view(whole, { ...rowMajor(shape), offset }), dtype);
      }),
    arraysIn: (arrays, whole) =>
      places.map((place, i) => {
        if (typeof place === 'number') return arrays[place];
        return new dtypes[nodes[i].dtype].array(
          whole.buffer as ArrayBuffer,
          whole.byteOffset + place.offset,
          nodes[i].size,
        );
      }),
  };
}
