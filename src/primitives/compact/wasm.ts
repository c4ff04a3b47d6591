import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overElements } from '../../engine/backends/cpu/wasm/loops.js';
import { bytesOf, isPacked } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { CompactSpec } from './index.js';

/** Writes every value, and moves on only past a chosen one. That costs less than a branch which cannot be predicted. */
export function compileCompact({ load }: CompactSpec, code: Assembler): boolean {
  const [{ dtype, size }] = code.outputs;
  const width = bytesOf(dtype);
  const place = code.integer(code.buffer('output', 0));
  const end = code.integer(i32.add(place, code.argument(width * size)));
  overElements(code, load, ({ results: [chosen, values] }, lanes) =>
    // The output's slack takes up to four lanes more.
    code.when(i32.ltU(place, end), () => {
      for (const lane of upTo(lanes)) {
        code.emit(
          isPacked(dtype) ? v128.store8Lane(4 * lane, place, values) : v128.store32Lane(lane, place, values),
        );
        code.set(place, i32.add(place, i32.mul(i32x4.extractLane(lane, chosen), width)));
      }
    }),
  );
  return true;
}
