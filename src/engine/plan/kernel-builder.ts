/** Turns the fused part of a graph into programs, by pushing each address down through views to the loads. */

import type { DType } from '../basics/dtype.js';
import { dtypes, isExtended } from '../basics/dtype.js';
import { compose, type Layout, quotientTerms } from '../basics/layout.js';
import { RecentlyUsed } from '../basics/recently-used.js';
import { upTo } from '../basics/shape.js';
import { CACHED_KERNELS } from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { underlying } from '../graph/node.js';
import type { Operation } from '../graph/primitive.js';
import type { BufferType, Kernel } from './kernel.js';
import type { Address, IndexCheck, Instruction, Program, Store } from './program.js';
import { keyOfData, plannable } from './rules.js';
import type { Space } from './space.js';

/** An address, and the values that have been computed there. */
export interface Place {
  readonly address: Address;
  /** Which word of an element of an extended dtype is wanted. Only a float64 can be had whole. */
  readonly word?: number;
  readonly values: Map<Node, number>;
}

/** A kernel, and the nodes that this plan's call of it takes its buffers and arguments from. */
export interface KernelDraft {
  readonly kernel: Kernel;
  readonly inputs: readonly Node[];
  readonly outputs: readonly Node[];
  readonly scalars: readonly Node[];
  readonly checks: readonly Node[];
}

const kernels = new RecentlyUsed<string, Kernel>(CACHED_KERNELS);

/** The position of `node` in `list`, to which it is added if need be. */
function positionIn(list: Node[], node: Node): number {
  const position = list.indexOf(node);
  return position < 0 ? list.push(node) - 1 : position;
}

const bufferType = ({ dtype, size }: Node): BufferType => ({
  dtype: dtypes[dtype].word ?? dtype,
  size: size * dtypes[dtype].lanes,
});

/** The dtype of the instruction that has an element of `node` at `place`. */
export const dtypeAt = (node: Node, { word }: Place): DType =>
  word === undefined ? node.dtype : bufferType(node).dtype;

/** The address of one of the words of the element at `address`. */
const wordAt = ({ shape, strides, offset, terms }: Address, lanes: number, word: number): Address => ({
  shape,
  strides: strides.map((stride) => stride * lanes),
  offset: offset * lanes + word,
  terms: terms.map((term) => ({ ...term, stride: term.stride * lanes })),
});

/** Builds one kernel. Its programs share a list of inputs. */
export class KernelBuilder {
  private readonly inputs: Node[] = [];
  private readonly scalars: Node[] = [];
  private readonly checks: Node[] = [];
  private instructions: Instruction[] = [];
  private places = new Map<string, Place>();
  private incoming: Node | undefined;

  /** `root` gets the buffer: it is `core`, or its epilogue. `isStored` tells which nodes have one by then. */
  constructor(
    private readonly root: Node,
    private readonly core: Node,
    private readonly isStored: (node: Node) => boolean,
  ) {}

  /** The program that takes each value of the algorithm through its epilogue, and writes it where the walk is. */
  store(space: Space): Store {
    return { ...this.load([this.root], space, this.core), target: space.walk };
  }

  /** Makes a stored node an input of the kernel, and returns its position among them. */
  input(node: Node): number {
    return positionIn(this.inputs, node);
  }

  /** Whether the elements of `node` lie in a buffer, in order. */
  hasBuffer(node: Node): boolean {
    return this.isStored(node) || this.isStored(underlying(node));
  }

  /** Ends a kernel that `primitive` runs. By default it writes all of the step's outputs. */
  finish<Spec>(primitive: Operation, name: string, spec: Spec, written?: readonly Node[]): KernelDraft {
    const { inputs, scalars, checks, root } = this;
    const outputs = written ?? root.siblings ?? [root];
    const data = {
      name,
      spec,
      dtype: outputs[0].dtype,
      inputs: inputs.map(bufferType),
      outputs: outputs.map(bufferType),
    };
    const kernel = kernels.get(primitive.name + keyOfData(data), () => ({ primitive, ...data }));
    return { kernel, inputs, outputs, scalars, checks };
  }

  /** Adds an instruction, and returns its position. */
  emit(instruction: Instruction): number {
    return this.instructions.push(instruction) - 1;
  }

  /** Adds the value in the params of `node`, which each call takes anew. */
  emitScalar(node: Node, place: Place): number {
    const before = this.scalars.slice(0, positionIn(this.scalars, node));
    const index = before.reduce((count, { dtype }) => count + dtypes[dtype].lanes, place.word ?? 0);
    return this.emit({ kind: 'scalar', dtype: dtypeAt(node, place), index });
  }

  /** Adds the check in the params of `node`, whose error each call takes anew. */
  emitCheck(node: Node<IndexCheck>, operands: readonly number[]): number {
    const { bound, fromEnd } = node.params;
    const index = positionIn(this.checks, node);
    return this.emit({ kind: 'check', dtype: node.dtype, index, operands, bound, fromEnd });
  }

  /** The instruction that has the element of `node` at `place`. */
  value(node: Node, place: Place): number {
    if (place.word !== undefined && !isExtended(node.dtype))
      return this.value(node, this.placeAt(place.address));
    let value = place.values.get(node);
    if (value === undefined) {
      value = this.compute(node, place);
      place.values.set(node, value);
    }
    return value;
  }

  /** The instruction that has the element of `source` to which `layout` and `lookups` lead from `place`. */
  valueThrough(source: Node, place: Place, layout: Layout, lookups: Address['terms'] = []): number {
    const address = this.through(place.address, layout, source.size);
    return this.value(
      source,
      this.placeAt({ ...address, terms: [...address.terms, ...lookups] }, place.word),
    );
  }

  /** The instructions that have the element of `node` at `place`: one, or for an extended dtype one for each word. */
  words(node: Node, { address }: Place): number[] {
    return upTo(dtypes[node.dtype].lanes).map((word) => this.value(node, this.placeAt(address, word)));
  }

  /** The program that computes `nodes`. The value of `incoming` comes from the algorithm. */
  load(nodes: readonly Node[], { groups, walk }: Space, incoming?: Node): Program {
    this.instructions = [];
    this.places = new Map();
    this.incoming = incoming;
    const place = this.placeAt({ ...walk, terms: [] });
    return {
      groups,
      instructions: this.instructions,
      results: nodes.flatMap((node) => this.words(node, place)),
    };
  }

  /** The one place for `address` and `word`. */
  placeAt(address: Address, word?: number): Place {
    const key = `${word};${address.offset};${address.strides};${address.terms.map((term) => [term.value, term.stride])}`;
    const place = this.places.get(key) ?? { address, word, values: new Map() };
    this.places.set(key, place);
    return place;
  }

  private compute(node: Node, place: Place): number {
    const dtype = dtypeAt(node, place);
    if (node === this.incoming) return this.emit({ kind: 'incoming', dtype });
    const isStored = this.isStored(node);
    if (dtype === 'float64' && (isStored || node.inputs.length === 0))
      return this.emit({ kind: 'apply', dtype, op: 'doubleOfWords', operands: this.words(node, place) });
    if (isStored) {
      const address = wordAt(place.address, dtypes[node.dtype].lanes, place.word ?? 0);
      return this.emit({ kind: 'load', dtype, input: positionIn(this.inputs, node), address });
    }
    const { fusion, name } = plannable(node);
    const rule = fusion.kind === 'elementwise' ? fusion : fusion.unrolled?.(node);
    if (!rule) throw new Error(`tensorweft has a bug: a ${name} node was fused.`);
    return rule.emit(node, this, place);
  }

  /** The address in a source of `size` elements that `layout` gives for the element at `address`. */
  through(address: Address, layout: Layout, size: number): Address {
    const { shape, terms } = address;
    // To the algebra of layouts, a term is one more axis.
    const composed = compose(
      {
        shape: [...shape, ...terms.map(({ bound }) => bound)],
        strides: [...address.strides, ...terms.map(({ stride }) => stride)],
        offset: address.offset,
      },
      layout,
    );
    if (composed) {
      const moved = terms.map((term, i) => ({ ...term, stride: composed.strides[shape.length + i] }));
      return {
        shape,
        strides: composed.strides.slice(0, shape.length),
        offset: composed.offset,
        terms: moved,
      };
    }
    // No layout says it, so the kernel works the position out with divisions.
    const dtype = 'int32';
    const flat = this.emit({ kind: 'position', dtype, address });
    const quotients = quotientTerms(layout).map(({ divisor, factor }) => {
      const by = (): number => this.emit({ kind: 'literal', dtype, value: divisor });
      const value =
        divisor === 1 ? flat : this.emit({ kind: 'apply', dtype, op: 'quotient', operands: [flat, by()] });
      return { value, stride: factor, bound: size };
    });
    const fixed = { shape, strides: shape.map(() => 0) };
    const value = this.emit({
      kind: 'position',
      dtype,
      address: { ...fixed, offset: layout.offset, terms: quotients },
    });
    return { ...fixed, offset: 0, terms: [{ value, stride: 1, bound: size }] };
  }
}
