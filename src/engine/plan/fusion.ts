/**
 * Decides which unevaluated nodes get a buffer. Every other node is computed on the fly, inside the kernels
 * that use it.
 *
 * The walk goes from the results down, so that when it reaches a node it knows every way in which the node is
 * wanted. Decisions depend on the graph's structure alone, so a plan can be used again, and garbage collection cannot
 * change the kernels, and with them the last bits of a result.
 */

import { covers, simplify } from '../basics/layout.js';
import {
  LARGE_PROGRAM,
  LOAD_COST,
  MAX_KERNEL_COST,
  MAX_UNSTORABLE_COST,
  RECOMPUTE_COST,
  SERIAL_RECOMPUTE_COST,
} from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { byAge, underlying } from '../graph/node.js';
import type { Limits } from './kernel.js';
import type { Algorithm, Elementwise, Load } from './rules.js';
import { plannable } from './rules.js';

/** The outcome of fusion. */
interface Fusion {
  /** The nodes that get a buffer, inputs before their users. */
  readonly stored: readonly Node[];
  /** For a stored elementwise node: the algorithm in whose store it is computed. */
  readonly epilogueOf: ReadonlyMap<Node, Node>;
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
  hasLoop?: boolean;
}

/** One way in which a kernel wants a node's elements. */
interface Demand {
  readonly region: Region;
  /** How many elements the kernel computes this way. */
  readonly visits: number;
  /** How many times the node's code is written out. */
  readonly copies: number;
  /** Whether it visits every element. */
  readonly complete: boolean;
  /** Whether it visits them one to one, in order, on the way to an elementwise root. */
  readonly inOrder?: boolean;
  /** Whether the loads are all that the kernel's time goes to, and each element is loaded many times. */
  readonly inHotLoop?: boolean;
  /** Whether neighbouring threads take neighbouring elements, wherever those come from. */
  readonly rowMajor?: boolean;
  /** The demands that pass from this one through views, so that equal views share one. */
  views?: Map<string, Demand>;
}

interface Pending {
  readonly demands: Demand[];
  /** The work of computing one element from stored values. */
  cost: number;
  /** The size of the largest buffer that this would load from. */
  largestLoad: number;
  /** The longest chain of unevaluated nodes that ends here. */
  depth: number;
  /** Whether it is an elementwise function of an algorithm's result, and could run in that kernel's store. */
  canBeEpilogue: boolean;
  /** Its unevaluated inputs, the one with the shortest recipe last. */
  readonly below: Node[];
  /** How many nodes that use it have yet to be decided. */
  users: number;
}

function elementwiseRule(node: Node): Elementwise<unknown> | undefined {
  const { fusion } = plannable(node);
  return fusion?.kind === 'elementwise' ? fusion : undefined;
}

function algorithmRule(node: Node): Algorithm<unknown> | undefined {
  const { fusion } = plannable(node);
  return fusion.kind === 'algorithm' ? fusion : undefined;
}

const costOf = (node: Node): number => plannable(node).cost(node);

/** Whether computing `node` reads `source`, which is older. */
function reaches(node: Node, source: Node): boolean {
  const found = new Set([node]);
  for (const next of found) for (const input of next.inputs) if (input.id >= source.id) found.add(input);
  return found.has(source);
}

/** What is known of each of `nodes`, which come inputs first, before anything is decided. */
function survey(nodes: readonly Node[]): Map<Node, Pending> {
  const pending = new Map<Node, Pending>();
  const depthOf = (node: Node): number => (pending.get(node) as Pending).depth;
  for (const node of nodes) {
    const rule = elementwiseRule(node);
    const keepsOrder = !!rule && !rule.needsEveryElement && (rule.reads?.(node, 0) ?? 'own') === 'own';
    const entry: Pending = {
      demands: [],
      cost: rule ? costOf(node) : 0,
      largestLoad: 0,
      depth: 0,
      canBeEpilogue: !!algorithmRule(node)?.takesEpilogue,
      below: [],
      users: 0,
    };
    for (const input of new Set(node.inputs)) {
      const below = pending.get(input);
      const inlined = below && elementwiseRule(input) && !below.canBeEpilogue ? below : undefined;
      entry.cost += Math.min(inlined?.cost ?? LOAD_COST, rule?.onlyMoves ? LOAD_COST : Infinity);
      entry.largestLoad = Math.max(entry.largestLoad, inlined?.largestLoad ?? input.size);
      if (!below) continue;
      entry.canBeEpilogue ||= keepsOrder && below.canBeEpilogue;
      entry.depth = Math.max(entry.depth, below.depth + 1);
      entry.below.push(input);
      below.users++;
    }
    entry.below.sort((a, b) => depthOf(b) - depthOf(a));
    pending.set(node, entry);
  }
  return pending;
}

class Fuser implements Fusion {
  readonly stored: Node[] = [];
  readonly epilogueOf = new Map<Node, Node>();
  readonly fused: Node[] = [];
  private readonly pending: Map<Node, Pending>;

  constructor(
    nodes: readonly Node[],
    private readonly roots: Set<Node>,
    private readonly limits: Limits,
  ) {
    this.pending = survey(nodes);
    for (const node of nodes) this.requireBuffers(node);
    // Depth first, short recipes before long ones, so that few nodes wait at a kernel's edge and count as bindings.
    const ready = nodes.filter((node) => this.entryOf(node).users === 0);
    for (let node = ready.pop(); node; node = ready.pop()) {
      for (const input of this.entryOf(node).below) if (--this.entryOf(input).users === 0) ready.push(input);
      this.decide(node, this.entryOf(node));
    }
    this.stored.sort(byAge);
  }

  private entryOf(node: Node): Pending {
    return this.pending.get(node) as Pending;
  }

  /** Makes roots of the nodes that `node` cannot do without a buffer for. */
  private requireBuffers(node: Node): void {
    const rule = algorithmRule(node);
    for (const needed of [...(node.siblings ?? []), ...(rule?.buffers?.(node) ?? [])]) this.roots.add(needed);
    // A small write that reads its own base gets its operands first, so that it can still be done in place.
    const bases = rule?.bases?.(node) ?? [];
    for (const base of bases) {
      for (const operand of node.inputs) {
        const isSmall =
          operand.size * 4 <= base.size && this.pending.has(operand) && !bases.includes(operand);
        if (isSmall && reaches(operand, underlying(base))) this.roots.add(operand);
      }
    }
  }

  private decide(node: Node, entry: Pending): void {
    const { demands } = entry;
    const rule = elementwiseRule(node);
    if (this.roots.has(node) || this.isCostlyTranspose(node, demands)) {
      this.store(node);
    } else if (demands.length === 0) {
      // It is a view whose users read the buffer under it, so nothing computes it.
    } else if (rule) {
      if (
        this.isFree(node) ||
        (this.shouldInline(node, rule, entry) && this.fits(node, demands, costOf(node)))
      )
        this.inline(node, rule, demands);
      else this.store(node);
    } else if (this.shouldTakeEpilogue(node, demands) && this.fits(node, demands, 0)) {
      this.takeEpilogue(node, demands[0].region);
    } else {
      const unrolled = algorithmRule(node)?.unrolled?.(node);
      const cost = costOf(node) + (unrolled?.copies?.(node) ?? 1) * Math.max(entry.cost - 2 * LOAD_COST, 0);
      if (unrolled && this.shouldUnroll(node, entry) && this.fits(node, demands, cost))
        this.inline(node, unrolled, demands);
      else this.store(node);
    }
  }

  private isFree(node: Node): boolean {
    return !this.roots.has(node) && !!elementwiseRule(node)?.isFree?.(node);
  }

  /** Where loads must coalesce, a transpose that a kernel could not follow gets a kernel of its own, which can. */
  private isCostlyTranspose(node: Node, demands: readonly Demand[]): boolean {
    const layout = this.limits.coalesces && node.primitive.layoutOf?.(node.params);
    if (!layout || node.size < LARGE_PROGRAM || node.size > node.inputs[0].size) return false;
    const gaps = simplify(layout).strides.map(Math.abs);
    return gaps.includes(1) && gaps[gaps.length - 1] >= 4 && demands.some(({ rowMajor }) => rowMajor);
  }

  private isRepeated(node: Node, demands: readonly Demand[]): boolean {
    return node.wasFused || demands.length > 1 || demands[0].visits > node.size;
  }

  private isOversized(node: Node): boolean {
    return node.bytes > this.limits.maxBytes;
  }

  private shouldInline(
    node: Node,
    rule: Elementwise<unknown>,
    { demands, cost, canBeEpilogue }: Pending,
  ): boolean {
    // A slice of a gather must still fail on a bad index that lies outside the slice.
    if (rule.needsEveryElement && !demands.every(({ complete }) => complete)) return false;
    if (this.isOversized(node)) return true;
    const hasAlgorithm = ({ region: { root } }: Demand): boolean =>
      !elementwiseRule(root) || this.epilogueOf.has(root);
    if (this.limits.keepsLoopsApart && rule.hasLoop?.(node) && demands.some(hasAlgorithm)) return false;
    const recomputable = this.limits.isSerial ? SERIAL_RECOMPUTE_COST : RECOMPUTE_COST;
    const affordable = demands.some(({ inHotLoop }) => inHotLoop) ? LOAD_COST : recomputable;
    return !this.isRepeated(node, demands) || (cost <= affordable && !canBeEpilogue);
  }

  private shouldTakeEpilogue(node: Node, demands: readonly Demand[]): boolean {
    if (!algorithmRule(node)?.takesEpilogue || node.wasFused || demands.length > 1) return false;
    const [{ inOrder, region }] = demands;
    return !!inOrder && !this.epilogueOf.has(region.root) && !(this.limits.keepsLoopsApart && region.hasLoop);
  }

  /** Each thread then walks a row of its own. Where loads must coalesce, that pays only if the rows are shared. */
  private shouldUnroll(node: Node, { demands, largestLoad }: Pending): boolean {
    const isShared = 2 * largestLoad <= node.inputs[0].size;
    return !this.isRepeated(node, demands) && (isShared || !this.limits.coalesces);
  }

  private fits(node: Node, demands: readonly Demand[], cost: number): boolean {
    const budget = this.isOversized(node) ? MAX_UNSTORABLE_COST : MAX_KERNEL_COST;
    const copies = demands.reduce((sum, demand) => sum + demand.copies, 0);
    return demands.every(({ region }) => {
      if (region.cost + cost * copies > budget) return false;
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
    // A constant's demands are never looked at, and it may have very many.
    if (demands && (node.inputs.length === 0 || !demands.includes(demand))) demands.push(demand);
  }

  private inline(node: Node, rule: Elementwise<unknown>, demands: readonly Demand[]): void {
    this.fused.push(node);
    for (const demand of demands) this.expand(node, rule, demand);
  }

  /** Passes a demand on an elementwise node to its inputs. */
  private expand(node: Node, rule: Elementwise<unknown>, demand: Demand): void {
    const { region, inHotLoop } = demand;
    const times = rule.copies?.(node) ?? 1;
    const [visits, copies] = [demand.visits * times, demand.copies * times];
    region.frontier.delete(node);
    region.cost += costOf(node) * demand.copies;
    region.hasLoop ||= rule.hasLoop?.(node);
    node.inputs.forEach((input, position) => {
      const reads = rule.reads?.(node, position) ?? 'own';
      if (reads === 'own' || input.storage) {
        this.want(input, demand);
      } else if (reads === 'any') {
        this.want(input, { region, visits, copies, complete: false });
      } else {
        const key = `${reads.shape};${reads.strides};${reads.offset};${input.size};${times}`;
        demand.views ??= new Map();
        const complete = demand.complete && covers(reads, input.size);
        const through = demand.views.get(key) ?? { region, visits, copies, complete, inHotLoop };
        demand.views.set(key, through);
        this.want(input, through);
      }
    });
  }

  /** Makes the nodes of `loads` the operands of an algorithm. */
  private feed(region: Region, loads: readonly Load[]): void {
    for (const { nodes, visits, skips, rowMajor } of loads) {
      const demand = {
        region,
        visits: visits ?? nodes[0].size,
        copies: 1,
        complete: !skips,
        inHotLoop: !!visits,
        rowMajor,
      };
      for (const node of nodes) this.want(node, demand);
    }
  }

  private takeEpilogue(node: Node, region: Region): void {
    this.epilogueOf.set(region.root, node);
    this.fused.push(node);
    region.frontier.delete(node);
    for (const loads of algorithmRule(node)?.loads(node) ?? []) this.feed(region, loads);
  }

  private store(node: Node): void {
    // Siblings are one step, which the first stands for.
    if (node.siblings && node.siblings[0] !== node) return;
    this.stored.push(node);
    const newRegion = (): Region => ({ root: node, frontier: new Set(), cost: 0 });
    const { fusion } = plannable(node);
    if (fusion.kind === 'algorithm') for (const loads of fusion.loads(node)) this.feed(newRegion(), loads);
    else
      this.expand(node, fusion, {
        region: newRegion(),
        visits: node.size,
        copies: 1,
        complete: true,
        inOrder: true,
      });
  }
}

/** Cuts a graph into kernels. `nodes` are all its unevaluated nodes, oldest first, and `roots` those that are asked for. */
export const fuse = (nodes: readonly Node[], roots: readonly Node[], limits: Limits): Fusion =>
  new Fuser(nodes, new Set(roots), limits);
