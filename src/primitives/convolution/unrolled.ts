/** Compiled pooling with a small window. Each tap is written out, inside a loop over the channels. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import type { WindowsSpec } from './direct.js';
import type { Slide } from './sliding.js';
import { overhangs } from './sliding.js';

/** A tap's coordinate, which is 0 unless it `isInside` the image. */
interface Tap {
  readonly at: Local;
  readonly isInside: Local;
}

/** The taps of one window along one axis. */
export function tapsOf(code: Assembler, slide: Slide, window: Local): Tap[] {
  const { size, taps, stride, dilation, before } = slide;
  const start = code.integer(i32.mul(window, code.argument(stride)));
  const end = code.argument(size);
  return upTo(taps).map((tap) => {
    const at = code.integer(i32.add(start, code.argument(tap * dilation - before)));
    const isInside = code.integer(overhangs(slide) ? i32.ltU(at, end) : 1);
    return { at: code.integer(i32.select(at, 0, isInside)), isInside };
  });
}

/** A vector of all ones if `condition` is 1, and of zeros if it is 0. */
export const maskOf = (code: Assembler, condition: Operand): Local =>
  code.vector(i32x4.splat(i32.sub(0, condition)));

/** `values`, joined from left to right. */
export const foldOf = (join: typeof f32x4.max, values: readonly Operand[]): Operand =>
  values.reduce((total, value) => join(total, value));

/** The maximum that keeps a NaN takes eight instructions, so it is used only where a sum shows that there may be one. */
function largestOf(code: Assembler, values: readonly Operand[]): Local {
  const [largest, sum] = [f32x4.pmax, f32x4.add].map((join) => code.vector(foldOf(join, values)));
  code.when(v128.anyTrue(f32x4.ne(sum, sum)), () => code.set(largest, foldOf(f32x4.max, values)));
  return largest;
}

/** In three sums, so that each addition need not wait for the one before. */
export function sumOfProducts(code: Assembler, values: readonly Operand[], weight: Operand): Local {
  const sums: Operand[] = [];
  values.forEach((value, i) => {
    sums[i % 3] = i < 3 ? f32x4.mul(value, weight) : code.multiplyAdd(value, weight, sums[i % 3]);
  });
  return code.vector(foldOf(f32x4.add, sums));
}

/** A filter has one weight throughout. */
export function compileUnrolled({ sliding, image, filter, store }: WindowsSpec, code: Assembler): void {
  const [down, across] = sliding;
  const [[batch], , , [channels]] = store.groups;
  const weight = filter && Scope.of(code, filter).results[0];
  const padding = code.constant(filter ? 0 : -Infinity);

  const foldWindow = (sink: Scope, pixels: Scope[], masks?: readonly Local[]): void =>
    overLanesOverlapping(code, 3, channels, [sink, ...pixels], ([target, ...scopes]) => {
      const loaded = scopes.map(({ results }) => results[0]);
      const values = masks
        ? loaded.map((value, i) => code.vector(v128.bitselect(value, padding, masks[i])))
        : loaded;
      target.store(weight ? sumOfProducts(code, values, weight) : largestOf(code, values));
    });

  const [images, sinks] = [image, store].map((program) => Scope.of(code, program));
  code.count(0, code.argument(batch), (n) =>
    code.count(0, code.argument(down.count), (y) => {
      const rows = tapsOf(code, down, y);
      const lines = rows.map(({ at }) => images.at(0, n).at(1, at));
      const sink = sinks.at(0, n).at(1, y);
      code.count(0, code.argument(across.count), (x) => {
        const columns = tapsOf(code, across, x);
        const pixels = lines.flatMap((line) => columns.map(({ at }) => line.at(2, at)));
        const inside = (): void => foldWindow(sink.at(2, x), pixels);
        const atEdge = (): void => {
          const masks = rows.flatMap((row) =>
            columns.map(({ isInside }) => maskOf(code, i32.and(row.isInside, isInside))),
          );
          foldWindow(sink.at(2, x), pixels, masks);
        };
        const isWhole = [...rows, ...columns].reduce<Operand>((all, tap) => i32.and(all, tap.isInside), 1);
        if (sliding.some(overhangs)) code.when(isWhole, inside, atEdge);
        else inside();
      });
    }),
  );
}
