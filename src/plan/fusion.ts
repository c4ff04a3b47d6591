/**
 * Decides which unevaluated nodes get a buffer. Every other node is computed on the fly, inside the kernels
 * that use it.
 *
 * The walk goes from the results down, so that when it reaches a node it knows every way in which the node is
 * wanted. No decision depends on which tensors the user still holds: garbage collection must not change the
 * kernels, and with them the last bits of a result.
 */
import { covers } from '../core/layout.js';
import { underlying } from '../graph/build.js';
import type { Node } from '../graph/node.js';
import { hasLoop, scalarOps } from '../graph/scalar-ops.js';
import type { Limits } from './kernel.js';

/** The most work, in additions, that one kernel's expressions hold. It bounds shader size and recursion. */
const MAX_KERNEL_COST = 96;
/** Work up to this is done again at each use, since storing and loading it would cost as much. */
const RECOMPUTE_COST = 10;
const LOAD_COST = 2;

/** The outcome of fusion. */
export interface Fusion {
  /** The nodes that get a buffer, inputs before their users. */
  readonly stored: readonly Node[];
  /** For a stored elementwise node: the algorithm in whose store it is computed. */
  readonly hosts: ReadonlyMap<Node, Node>;
  /** The nodes computed on the fly. */
  readonly fused: readonly Node[];
}

/** The budget of one kernel. */
interface Region {
  readonly root: Node;
  /** The nodes at its edge so far. Each will need a binding unless it is fused in turn. */
  readonly frontier: Set<Node>;
  cost: number;
  /** Whether one of its scalar ops has a loop. */
  loops?: boolean;
}

/** One way in which a kernel wants a node's elements. */
interface Demand {
  readonly region: Region;
  /** How many elements the kernel computes this way. */
  readonly visits: number;
  /** Whether it visits every element. */
  readonly complete: boolean;
  /** Whether it visits them one to one, in order, on the way to an elementwise root. */
  readonly trailing: boolean;
  /** Whether the loads are all that the kernel's time goes to, and each element is loaded many times. */
  readonly inHotLoop?: boolean;
  /** The demands that pass from this one through views, so that equal views share one. */
  views?: Map<string, Demand>;
}

interface Pending {
  readonly demands: Demand[];
  /** The work of computing one element from stored values. */
  cost: number;
  /** Whether it is an elementwise function of an algorithm's result, and could run in that kernel's store. */
  trails: boolean;
  /** Its unevaluated inputs, the one with the shortest recipe last. */
  readonly below: Node[];
  /** How many nodes that use it have yet to be decided. */
  users: number;
}

const isElementwise = ({ primitive: { kind } }: Node): boolean =>
  kind === 'map' ||
  kind === 'view' ||
  kind === 'gather' ||
  kind === 'check' ||
  kind === 'constant' ||
  kind === 'iota';

const byAge = (a: Node, b: Node): number => a.id - b.id;

const canHost = ({ primitive: { kind } }: Node): boolean =>
  kind === 'reduce' || kind === 'scan' || kind === 'search' || kind === 'matMul' || kind === 'segments';

/** Whether computing `node` reads `source`, which is older. */
function reaches(node: Node, source: Node): boolean {
  const found = new Set([node]);
  for (const next of found) for (const input of next.inputs) if (input.id >= source.id) found.add(input);
  return found.has(source);
}

/** A view that could not be merged with the view under it costs divisions. */
const isNestedView = ({ primitive, inputs }: Node): boolean =>
  primitive.kind === 'view' && inputs[0].primitive.kind === 'view';

const loops = ({ primitive, dtype }: Node): boolean =>
  primitive.kind === 'map' && hasLoop(primitive.op, dtype);

function ownCost(node: Node): number {
  const { primitive } = node;
  if (primitive.kind === 'map') return scalarOps[primitive.op].cost ?? 1;
  if (primitive.kind === 'gather' || primitive.kind === 'check') return 1;
  return isNestedView(node) ? 4 : 0;
}

/** The unevaluated nodes under `roots`, inputs first. Iterative, as chains can be very long. */
function collect(roots: ReadonlySet<Node>): Map<Node, Pending> {
  const found = new Set(roots);
  // There is nothing to decide about a map's scalars, and they are half the nodes of many graphs.
  const isScalarOf = (node: Node, input: Node): boolean =>
    input.primitive.kind === 'constant' && node.primitive.kind === 'map';
  for (const node of found)
    for (const input of node.inputs) if (!input.storage && !isScalarOf(node, input)) found.add(input);
  const pending = new Map<Node, Pending>();
  for (const node of [...found].sort(byAge)) {
    const passesOn = node.primitive.kind === 'map' || underlying(node) !== node;
    const entry: Pending = { demands: [], cost: ownCost(node), trails: canHost(node), below: [], users: 0 };
    const { inputs } = node;
    // A map's few operands are the common case, and a set for each costs more than the rest of planning.
    const isPlainlyDistinct = inputs.length < 2 || (inputs.length === 2 && inputs[0] !== inputs[1]);
    for (const input of isPlainlyDistinct ? inputs : new Set(inputs)) {
      if (isScalarOf(node, input)) continue;
      const below = pending.get(input);
      entry.cost += below && isElementwise(input) && !below.trails ? below.cost : LOAD_COST;
      if (!below) continue;
      entry.trails ||= passesOn && below.trails;
      entry.below.push(input);
      below.users++;
    }
    if (entry.below.length > 1) entry.below.sort((a, b) => b.depth - a.depth);
    pending.set(node, entry);
  }
  return pending;
}

class Fuser implements Fusion {
  readonly stored: Node[] = [];
  readonly hosts = new Map<Node, Node>();
  readonly fused: Node[] = [];
  private readonly pending: Map<Node, Pending>;

  constructor(
    private readonly roots: Set<Node>,
    private readonly limits: Limits,
  ) {
    this.pending = collect(roots);
    for (const node of this.pending.keys()) {
      if (node.primitive.kind === 'scatter') this.detachFromBase(node);
      // A user's shader reads plain buffers.
      if (node.primitive.kind === 'custom') for (const input of node.inputs.slice(1)) roots.add(input);
    }
    // Depth first, short recipes before long ones, so that few nodes wait at a kernel's edge and count as bindings.
    const ready = [...roots].filter((node) => this.pending.get(node)?.users === 0).sort(byAge);
    for (let node = ready.pop(); node; node = ready.pop()) {
      const entry = this.pending.get(node) as Pending;
      for (const input of entry.below)
        if (--(this.pending.get(input) as Pending).users === 0) ready.push(input);
      if (roots.has(node)) this.store(node);
      else if (this.isFree(node) || (this.shouldInline(node, entry) && this.fits(node, entry)))
        this.inline(node, entry);
      else if (this.shouldHost(node, entry) && this.fits(node, entry))
        this.host(node, entry.demands[0].region);
      else this.store(node);
    }
    this.stored.sort(byAge);
  }

  /** Constants, counters and plain views cost nothing and need no binding of their own. */
  private isFree(node: Node): boolean {
    const { kind } = node.primitive;
    return (
      !this.roots.has(node) &&
      (kind === 'constant' || kind === 'iota' || (kind === 'view' && !isNestedView(node)))
    );
  }

  private shouldInline(node: Node, { demands, cost, trails }: Pending): boolean {
    if (!isElementwise(node)) return false;
    // A slice of a gather must still fail on a bad index that lies outside the slice.
    if (node.primitive.kind === 'check' && !demands.every(({ complete }) => complete)) return false;
    if (node.bytes > this.limits.maxBytes) return true;
    const hasAlgorithm = ({ region: { root } }: Demand): boolean =>
      !isElementwise(root) || this.hosts.has(root);
    if (this.limits.keepsLoopsApart && loops(node) && demands.some(hasAlgorithm)) return false;
    const visits = demands.reduce((sum, demand) => sum + demand.visits, 0);
    const repeated = node.wasFused || demands.length > 1 || visits > node.size;
    const affordable = demands.some(({ inHotLoop }) => inHotLoop) ? LOAD_COST : RECOMPUTE_COST;
    return !repeated || (cost <= affordable && !trails);
  }

  private shouldHost(node: Node, { demands }: Pending): boolean {
    if (!canHost(node) || node.wasFused || demands.length > 1) return false;
    const [{ trailing, region }] = demands;
    return trailing && !this.hosts.has(region.root) && !(this.limits.keepsLoopsApart && region.loops);
  }

  private fits(node: Node, { demands }: Pending): boolean {
    return demands.every(({ region }) => {
      if (region.cost + ownCost(node) * demands.length > MAX_KERNEL_COST) return false;
      if (region.frontier.size - 1 + node.inputs.length <= this.limits.maxInputs) return true;
      const frontier = new Set(region.frontier);
      frontier.delete(node);
      for (const input of node.inputs) this.extend(frontier, input);
      return frontier.size <= this.limits.maxInputs;
    });
  }

  private extend(frontier: Set<Node>, node: Node): void {
    if (!this.isFree(node)) frontier.add(node);
    else if (node.inputs.length) this.extend(frontier, node.inputs[0]);
  }

  private want(node: Node, demand: Demand): void {
    this.extend(demand.region.frontier, node);
    const demands = this.pending.get(node)?.demands;
    if (demands && !demands.includes(demand)) demands.push(demand);
  }

  private inline(node: Node, { demands }: Pending): void {
    this.fused.push(node);
    for (const demand of demands) this.expand(node, demand);
  }

  /** Passes a demand on an elementwise node to its inputs. */
  private expand(node: Node, demand: Demand): void {
    const { primitive, inputs } = node;
    const { region, visits, inHotLoop } = demand;
    region.frontier.delete(node);
    region.cost += ownCost(node);
    region.loops ||= loops(node);
    inputs.forEach((input, position) => {
      if (primitive.kind === 'gather' && position === 0) {
        this.want(input, { region, visits, complete: false, trailing: false });
      } else if (primitive.kind === 'view' && !input.storage && underlying(node) === node) {
        const { shape, strides, offset } = primitive.layout;
        const key = `${shape};${strides};${offset};${input.size}`;
        demand.views ??= new Map();
        const complete = demand.complete && covers(primitive.layout, input.size);
        const through = demand.views.get(key) ?? { region, visits, complete, trailing: false, inHotLoop };
        demand.views.set(key, through);
        this.want(input, through);
      } else {
        this.want(input, demand);
      }
    });
  }

  /** Makes `inputs`, which have one size, the operands of an algorithm's load. */
  private feed(region: Region, inputs: readonly Node[], unusual?: Partial<Demand>): void {
    const demand = { region, visits: inputs[0].size, complete: true, trailing: false, ...unusual };
    for (const input of inputs) this.want(input, demand);
  }

  private feedAlgorithm(node: Node, region: Region): void {
    const { kind } = node.primitive;
    const [first, ...rest] = node.inputs;
    if (kind === 'reduce' || kind === 'sort') {
      this.feed(region, node.inputs);
    } else if (kind === 'matMul') {
      for (const input of node.inputs) this.feed(region, [input], { visits: Infinity, inHotLoop: true });
    } else {
      const probes = { visits: node.size * Math.log2(first.size + 1), complete: false, inHotLoop: true };
      this.feed(region, [first], kind === 'search' || kind === 'segments' ? probes : undefined);
      this.feed(region, rest, { complete: kind !== 'compact' });
    }
  }

  /** A small write that reads its own base gets its operands first, so that it can still be done in place. */
  private detachFromBase({ inputs: [base, ...operands] }: Node): void {
    for (const operand of operands) {
      if (operand.size * 4 <= base.size && this.pending.has(operand) && reaches(operand, underlying(base)))
        this.roots.add(operand);
    }
  }

  private host(node: Node, region: Region): void {
    this.hosts.set(region.root, node);
    this.fused.push(node);
    region.frontier.delete(node);
    this.feedAlgorithm(node, region);
  }

  private store(node: Node): void {
    this.stored.push(node);
    const newRegion = (): Region => ({ root: node, frontier: new Set(), cost: 0 });
    const { primitive, inputs } = node;
    if (isElementwise(node)) {
      this.expand(node, { region: newRegion(), visits: node.size, complete: true, trailing: true });
    } else if (primitive.kind === 'concat') {
      for (const part of inputs) this.feed(newRegion(), [part]);
    } else if (primitive.kind === 'scatter') {
      this.feed(newRegion(), inputs.slice(0, 1));
      this.feed(newRegion(), inputs.slice(1));
    } else if (primitive.kind === 'custom') {
      this.feed(newRegion(), inputs.slice(0, 1));
    } else {
      this.feedAlgorithm(node, newRegion());
    }
  }
}

/** Cuts the graph under `roots`, which are unevaluated, into kernels. */
export const fuse = (roots: ReadonlySet<Node>, limits: Limits): Fusion => new Fuser(new Set(roots), limits);
