import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overElements, overLanes, unrolled } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LONGEST_LINEAR_SEARCH } from '../../engine/basics/tuning.js';
import type { SearchSpec } from './index.js';

/** A row of keys in scratch space. Their top bits are flipped, as a processor compares signed words sooner. */
interface Keys {
  readonly code: Assembler;
  readonly start: Local;
  readonly length: number;
  /** A mask of the lanes where the key comes before the needle's place. */
  readonly precedes: (keys: Operand, needles: Operand) => Operand;
}

/** Sets `counts` by comparing every key with the needles. */
function countLinearly(
  { code, start, length, precedes }: Keys,
  needles: readonly Local[],
  counts: readonly Local[],
): void {
  code.count(
    start,
    code.integer(i32.add(start, code.argument(4 * length))),
    (address) => {
      const key = code.vector(v128.load32Splat(address));
      for (const [i, count] of counts.entries()) code.set(count, i32x4.sub(count, precedes(key, needles[i])));
    },
    4,
  );
}

/** Sets `counts` by binary searches with no branch. Each waits for its loads, so several go side by side. */
function countByHalving(
  { code, start, length, precedes }: Keys,
  needles: readonly Local[],
  counts: readonly Local[],
): void {
  const [most, leap] = [code.splat(length), code.integer(code.argument(2 ** (31 - Math.clz32(length))))];
  const before = code.vector(i32x4.splat(i32.sub(start, 4)));
  code.repeatWhile(leap, () => {
    for (const [i, count] of counts.entries()) {
      const reached = code.vector(i32x4.minS(i32x4.add(count, i32x4.splat(leap)), most));
      const addresses = code.vector(i32x4.add(before, i32x4.shl(reached, 2)));
      const found = [1, 2, 3].reduce<Operand>(
        (lanes, lane) => v128.load32Lane(lane, i32x4.extractLane(lane, addresses), lanes),
        v128.load32Splat(i32x4.extractLane(0, addresses)),
      );
      code.set(count, code.select(reached, count, precedes(found, needles[i])));
    }
    code.set(leap, i32.shrU(leap, 1));
  });
}

/** Copies the keys out, and then searches for up to sixteen needles at once. */
export function compileSearch({ right, sorted, ...spec }: SearchSpec, code: Assembler): boolean {
  const length = sizeOf(sorted.groups[1]);
  const flipped = (words: Local): Local => code.vector(v128.xor(words, code.constant(-0)));
  const start = code.integer(code.scratch(4 * sizeOf(sorted.groups.flat()) + 16));
  const end = code.integer(start);
  overElements(code, sorted, ({ results: [key] }, lanes) => {
    code.emit(v128.store(end, 0, flipped(key)));
    code.set(end, i32.add(end, 4 * lanes));
  });
  const keys = { code, start, length, precedes: right ? i32x4.leS : i32x4.ltS };
  const search = (places: readonly Scope[][]): void => {
    const counts = places.map(() => code.vector(code.constant(0)));
    (length > LONGEST_LINEAR_SEARCH ? countByHalving : countLinearly)(
      keys,
      places.map(([source]) => flipped(source.results[0])),
      counts,
    );
    for (const [i, [, sink]] of places.entries()) sink.store(counts[i]);
  };
  const [load, store] = mergeAxes(0, ...mergeAxes(1, spec.load, spec.store));
  const rowAxes = axesOf(load, 0);
  const needles = code.argument(load.groups[1][0]);
  overAxes(code, load, rowAxes, [Scope.of(code, load), Scope.of(code, store)], (outer) => {
    const reached = unrolled(code, [0, needles], [4, 4], (firsts) =>
      search(firsts.map((first) => outer.map((scope) => scope.at(rowAxes.length, first, true)))),
    );
    overLanes(code, rowAxes.length, [reached, needles], outer, (scopes) => search([scopes]));
    code.set(start, i32.add(start, code.argument(4 * length)));
  });
  return true;
}
