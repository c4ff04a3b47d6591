import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overElements, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { SearchSpec } from './index.js';

/** Copies the keys out, and then searches for four needles at once, with no branch. */
export function compileSearch({ right, sorted, ...spec }: SearchSpec, code: Assembler): boolean {
  const length = sizeOf(sorted.groups[1]);
  const keys = code.scratch(4 * sizeOf(sorted.groups.flat()) + 16);
  const end = code.integer(keys);
  overElements(code, sorted, ({ results: [key] }, lanes) => {
    code.emit(v128.store(end, 0, key));
    code.set(end, i32.add(end, 4 * lanes));
  });
  const [load, store] = mergeAxes(0, ...mergeAxes(1, spec.load, spec.store));
  const rowAxes = axesOf(load, 0);
  // The address of a row's key 0, counting from 1.
  const row = code.integer(i32.sub(keys, 4));
  const [most, firstLeap] = [code.splat(length), code.argument(2 ** (31 - Math.clz32(length)))];
  overAxes(code, load, rowAxes, [Scope.of(code, load), Scope.of(code, store)], (outer) => {
    overLanesOverlapping(code, rowAxes.length, load.groups[1][0], outer, ([source, sink]) => {
      const passed = code.vector(code.constant(0));
      const leap = code.integer(firstLeap);
      code.repeatWhile(leap, () => {
        const reached = code.vector(i32x4.minS(i32x4.add(passed, i32x4.splat(leap)), most));
        const address = (lane: number): Operand => i32.add(row, i32.mul(i32x4.extractLane(lane, reached), 4));
        const found = [1, 2, 3].reduce<Operand>(
          (lanes, lane) => v128.load32Lane(lane, address(lane), lanes),
          v128.load32Splat(address(0)),
        );
        code.set(
          passed,
          v128.bitselect(reached, passed, (right ? i32x4.leU : i32x4.ltU)(found, source.results[0])),
        );
        code.set(leap, i32.shrU(leap, 1));
      });
      sink.store(passed);
    });
    code.set(row, i32.add(row, code.argument(4 * length)));
  });
  return true;
}
