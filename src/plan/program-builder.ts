/** Turns the fused part of a graph into programs, by pushing each address down through views to the loads. */
import { compose, type Layout, quotientTerms } from '../core/layout.js';
import type { Shape } from '../core/shape.js';
import type { Node } from '../graph/node.js';
import type { Address, Instruction, Program, Store } from './kernel.js';

/** The axes of a program, and the layout in which it walks the nodes that it starts from. */
export interface Space {
  readonly groups: readonly Shape[];
  readonly walk: Layout;
}

/** Splits the axes of `layout` into groups. Axes of length 1 go, so that they never shape a shader. */
export function spaceOf(layout: Layout, ...axisGroups: (readonly number[])[]): Space {
  const kept = axisGroups.map((axes) => axes.filter((axis) => layout.shape[axis] !== 1));
  const groups = kept.map((axes) => axes.map((axis) => layout.shape[axis]));
  const strides = kept.flat().map((axis) => layout.strides[axis]);
  return { groups, walk: { shape: groups.flat(), strides, offset: layout.offset } };
}

/** Builds the programs of one kernel, which share its list of inputs. */
export class ProgramBuilder {
  readonly inputs: Node[] = [];
  private instructions: Instruction[] = [];
  private known = new Map<string, Map<Node, number>>();
  private incoming: Node | undefined;

  /** `isStored` tells which nodes have a buffer by the time this kernel runs. */
  constructor(private readonly isStored: (node: Node) => boolean) {}

  /** The program that computes `nodes`. Where it meets `incoming`, it takes the algorithm's value. */
  program(nodes: readonly Node[], { groups, walk }: Space, incoming?: Node): Program {
    this.instructions = [];
    this.known = new Map();
    this.incoming = incoming;
    const results = nodes.map((node) => this.valueAt(node, { ...walk, terms: [] }));
    return { groups, instructions: this.instructions, results };
  }

  /** The program that computes `node` and writes it at `target`, by default where the walk is. */
  store(node: Node, space: Space, incoming?: Node, target = space.walk): Store {
    return { ...this.program([node], space, incoming), target };
  }

  private emit(instruction: Instruction): number {
    return this.instructions.push(instruction) - 1;
  }

  private valueAt(node: Node, address: Address): number {
    const key = `${address.offset};${address.strides};${address.terms.map((term) => [term.value, term.stride])}`;
    const values = this.known.get(key) ?? new Map<Node, number>();
    this.known.set(key, values);
    return this.value(node, address, values);
  }

  private value(node: Node, address: Address, values: Map<Node, number>): number {
    let value = values.get(node);
    if (value === undefined) {
      value = this.compute(node, address, values);
      values.set(node, value);
    }
    return value;
  }

  private compute(node: Node, address: Address, values: Map<Node, number>): number {
    const { primitive, inputs, dtype } = node;
    if (node === this.incoming) return this.emit({ kind: 'incoming', dtype });
    if (this.isStored(node)) {
      if (!this.inputs.includes(node)) this.inputs.push(node);
      return this.emit({ kind: 'load', dtype, input: this.inputs.indexOf(node), address });
    }
    const here = (input: Node): number => this.value(input, address, values);
    switch (primitive.kind) {
      case 'constant':
        return this.emit({ kind: 'constant', dtype, value: primitive.value });
      case 'iota':
        return this.emit({ kind: 'position', dtype, address });
      case 'map':
        return this.emit({ kind: 'apply', dtype, op: primitive.op, operands: inputs.map(here) });
      case 'check':
        return this.emit({ kind: 'check', dtype, operands: inputs.map(here), check: primitive.check });
      case 'view':
        return this.valueAt(inputs[0], this.through(address, primitive.layout, inputs[0].size));
      case 'gather': {
        const base = this.through(address, primitive.layout, inputs[0].size);
        const lookups = primitive.lookups.map((lookup, i) => ({ ...lookup, value: here(inputs[i + 1]) }));
        return this.valueAt(inputs[0], { ...base, terms: [...base.terms, ...lookups] });
      }
      default:
        throw new Error(`tensorweft has a bug: a ${primitive.kind} node was fused.`);
    }
  }

  /** The position in a source of `size` elements that `layout` gives for the element at `address`. */
  private through(address: Address, layout: Layout, size: number): Address {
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
      const by = (): number => this.emit({ kind: 'constant', dtype, value: divisor });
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
