/**
 * Compiled pooling with windows that overlap. For each row of results, the rows under its windows are folded into one in scratch space,
 * between margins of padding, and that is folded across. So a result takes as many steps as its window has rows and columns together.
 */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import type { WindowsSpec } from './direct.js';
import { extentOf } from './sliding.js';
import { foldOf, maskOf, sumOfProducts, tapsOf } from './unrolled.js';

/** `program` with the pixels and the channels of a row in one group, and if it `merges` and can, in one axis. */
function inRows(program: Program, merges: boolean): Program {
  const [batch, rows, ...row] = program.groups;
  const regrouped = { ...program, groups: [batch, rows, row.flat()] };
  return merges ? mergeAxes(2, regrouped)[0] : regrouped;
}

/** Loops over the vectors of a row, of which the last of a pixel may overlap the one before. In scratch space, pixels are `pitch` bytes apart. */
function overRow(
  code: Assembler,
  { groups: [, , lengths] }: Program,
  scopes: readonly Scope[],
  [start, pitch]: readonly [Local, number],
  body: (scopes: Scope[], cell: Local) => void,
): void {
  const length = lengths[lengths.length - 1];
  const overVectors = (outer: readonly Scope[], first: Local): void => {
    const visit = (at: Local): void => {
      const inner = outer.map((scope) => scope.at(1 + lengths.length, at, true));
      body(inner, code.integer(i32.add(first, i32.mul(at, 4))));
    };
    const last = code.argument(length - 4);
    code.count(0, last, visit, 4);
    visit(last);
  };
  if (lengths.length === 1) overVectors(scopes, start);
  else
    code.count(0, code.argument(lengths[0]), (x) =>
      overVectors(
        scopes.map((scope) => scope.at(2, x)),
        code.integer(i32.add(start, i32.mul(x, code.argument(pitch)))),
      ),
    );
}

/** There are at least four channels, and a filter has one weight throughout. */
export function compileSeparable({ sliding, filter, ...spec }: WindowsSpec, code: Assembler): void {
  const [down, across] = sliding;
  const [[batch], , , [channels]] = spec.store.groups;
  const [image, store] = [inRows(spec.image, true), inRows(spec.store, across.stride === 1)];
  const weight = filter && Scope.of(code, filter).results[0];
  const padding = code.constant(filter ? 0 : -Infinity);

  const pixelBytes = 4 * channels;
  const margin = Math.max(across.before, 0);
  const bytes = pixelBytes * (margin + Math.max(across.size, extentOf(across) - across.before));
  const scratch = code.scratch(bytes + 16);
  const [firstPixel, firstTap] = [margin, margin - across.before].map((x) =>
    code.integer(i32.add(scratch, code.argument(x * pixelBytes))),
  );
  const blank = weight ? f32x4.mul(padding, weight) : padding;
  code.count(0, code.argument(bytes), (at) => code.emit(v128.store(i32.add(scratch, at), 0, blank)), 16);

  const foldDown = (lines: readonly Scope[], fold: (values: Local[]) => Operand): void =>
    overRow(code, image, lines, [firstPixel, pixelBytes], (pixels, cell) =>
      code.emit(v128.store(cell, 0, fold(pixels.map(({ results }) => results[0])))),
    );
  const foldAcross = (sink: Scope, join: typeof f32x4.max): void =>
    overRow(code, store, [sink], [firstTap, across.stride * pixelBytes], ([target], cell) => {
      const values = upTo(across.taps).map((tap) =>
        v128.load(tap ? i32.add(cell, code.argument(tap * across.dilation * pixelBytes)) : cell),
      );
      target.store(code.vector(foldOf(join, values)));
    });

  const [images, sinks] = [image, store].map((program) => Scope.of(code, program));
  code.count(0, code.argument(batch), (n) =>
    code.count(0, code.argument(down.count), (y) => {
      const rows = tapsOf(code, down, y);
      // A row of padding is read as another of the window, which changes no maximum.
      const other = rows.reduce<Operand>((found, { at, isInside }) => i32.select(at, found, isInside), 0);
      const lines = rows.map(({ at, isInside }) =>
        images.at(0, n).at(1, code.integer(i32.select(at, other, isInside))),
      );
      const sink = sinks.at(0, n).at(1, y);
      const insides = rows.map(({ isInside }) => isInside);
      const masks = insides.map((isInside) => maskOf(code, isInside));
      if (weight) {
        const masked = (values: Local[]): Operand[] => values.map((value, i) => v128.and(value, masks[i]));
        code.when(
          foldOf(i32.and, insides),
          () => foldDown(lines, (values) => sumOfProducts(code, values, weight)),
          () => foldDown(lines, (values) => sumOfProducts(code, masked(values), weight)),
        );
        foldAcross(sink, f32x4.add);
        return;
      }
      // The quick maximum may drop a NaN, so a row is done again if its sum shows that there may be one, or if it is all padding.
      const sum = code.vector(code.constant(0));
      foldDown(lines, (values) => {
        code.set(sum, f32x4.add(sum, foldOf(f32x4.add, values)));
        return foldOf(f32x4.pmax, values);
      });
      const again = (): void => {
        const masked = (value: Local, i: number): Operand => v128.bitselect(value, padding, masks[i]);
        foldDown(lines, (values) => foldOf(f32x4.max, values.map(masked)));
        foldAcross(sink, f32x4.max);
      };
      const isDoubtful = i32.or(v128.anyTrue(f32x4.ne(sum, sum)), i32.eqz(foldOf(i32.or, insides)));
      code.when(isDoubtful, again, () => foldAcross(sink, f32x4.pmax));
    }),
  );
}
