/** The loops that fix the axes of programs. Each takes the scopes of the programs that share those axes. */

import { upTo } from '../../../basics/shape.js';
import type { Program } from '../../../plan/program.js';
import { flattened } from '../../../plan/program.js';
import type { Assembler, Local } from './assembler.js';
import { axesOf, withFewestAxes } from './axes.js';
import type { Operand } from './instructions.js';
import { i32 } from './instructions.js';
import { Scope } from './scope.js';

/** What a loop does at one coordinate, and with `hasLanes` at the three after it too. */
type LoopBody = (scopes: Scope[], coordinate: Local, hasLanes: boolean) => void;

/** Loops over `axes` of `program`, one coordinate at a time. */
export function overAxes(
  code: Assembler,
  program: Program,
  axes: readonly number[],
  scopes: Scope[],
  body: (scopes: Scope[]) => void,
): void {
  const [axis, ...rest] = axes;
  const length = program.groups.flat()[axis];
  if (axis === undefined) body(scopes);
  else
    code.count(0, code.argument(length), (i) =>
      overAxes(
        code,
        program,
        rest,
        scopes.map((scope) => scope.at(axis, i)),
        body,
      ),
    );
}

/** Loops over `axis` from `start` to before `end`: four coordinates at a time, and then the rest one by one. `between` runs in between. */
export function overLanes(
  code: Assembler,
  axis: number,
  [start, end]: readonly [Operand, Operand],
  scopes: Scope[],
  body: LoopBody,
  between?: () => void,
): void {
  const visit = (hasLanes: boolean) => (i: Local) =>
    body(
      scopes.map((scope) => scope.at(axis, i, hasLanes)),
      i,
      hasLanes,
    );
  const reached = code.count(start, code.integer(i32.sub(end, 3)), visit(true), 4);
  between?.();
  code.count(reached, end, visit(false));
}

/**
 * Loops over an axis of `length`, for a body that can do a coordinate twice. The last four then overlap those before, and only
 * an axis shorter than four is taken one by one. `slot` counts the calls, from 0 in steps of four.
 */
export function overLanesOverlapping(
  code: Assembler,
  axis: number,
  length: number,
  scopes: Scope[],
  body: (scopes: Scope[], slot: Operand, hasLanes: boolean) => void,
): void {
  const hasLanes = length >= 4;
  const last = code.argument(length - 4);
  const visit = (i: Local): void => {
    const coordinate = hasLanes ? smaller(code, i, last) : i;
    body(
      scopes.map((scope) => scope.at(axis, coordinate, hasLanes)),
      hasLanes ? i : i32.mul(i, 4),
      hasLanes,
    );
  };
  code.count(0, code.argument(length), visit, hasLanes ? 4 : 1);
}

/** Calls `body` with `count` variables, which go from `start` by `gap`, for as many rounds as fit before `end`. Returns where they stop. */
export const unrolled = (
  code: Assembler,
  [start, end]: readonly [Operand, Operand],
  [count, gap]: readonly [number, number],
  body: (coordinates: Local[]) => void,
): Local =>
  code.count(
    start,
    code.integer(i32.sub(end, count * gap - 1)),
    (first) => body(upTo(count).map((i) => code.integer(i32.add(first, i * gap)))),
    count * gap,
  );

/** The smaller of two integers. */
export const smaller = (code: Assembler, a: Operand, b: Operand): Local =>
  code.integer(i32.select(a, b, i32.ltS(a, b)));

/** The slots that `overLanesOverlapping` counts to. */
export const slotsFor = (length: number): number => (length >= 4 ? length + 3 : 4 * length);

/** Loops over all the elements of a program in order. The body is told how many lanes count. */
export function overElements(
  code: Assembler,
  given: Program,
  body: (scope: Scope, lanes: number) => void,
): void {
  const program = withFewestAxes(flattened(given));
  const axes = axesOf(program, 0);
  const last = axes.pop() as number;
  const length = code.argument(program.groups[0][last]);
  overAxes(code, program, axes, [Scope.of(code, program)], (outer) =>
    overLanes(code, last, [0, length], outer, ([scope], _, hasLanes) => body(scope, hasLanes ? 4 : 1)),
  );
}
