import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { overAxes, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { Layout } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import { withLayouts } from '../../engine/plan/program.js';
import type { LoopSpec } from './index.js';

/** Runs the body for each step of four rows at a time, with the state in variables. */
export function compileLoop(spec: LoopSpec, code: Assembler): boolean {
  // Each part of the state is a program of its own, with the axes of the load.
  const hasParts = spec.store.groups[0].length > 0;
  const partsOf = <P extends Program>(program: P, groups: readonly Shape[]): P[] =>
    spec.body.results.map((_, part) =>
      withLayouts({ ...program, groups }, (layout) => (hasParts ? firstAxisAt(layout, part) : layout)),
    );
  const [stepped, ...steppedStores] = mergeAxes(1, spec.load, ...partsOf(spec.store, spec.load.groups));
  const programs = mergeAxes(0, stepped, ...steppedStores, ...partsOf(spec.initial, [spec.load.groups[0]]));
  const [load] = programs;
  const outer = axesOf(load, 0);
  const lane = outer.pop() as number;
  const count = spec.body.results.length;
  const body = Scope.of(code, { ...spec.body, groups: [[1]] });
  overAxes(
    code,
    load,
    outer,
    programs.map((program) => Scope.of(code, program)),
    (around) =>
      overLanesOverlapping(code, lane, load.groups[0][lane], around, (scopes, _, hasLanes) => {
        const state = scopes.splice(1 + count).map((initial) => code.vector(initial.results[0]));
        overAxes(code, load, [lane + 1], scopes, ([source, ...sinks]) => {
          const next = body.at(0, 0, hasLanes).given(...state, ...source.results);
          state.forEach((part, i) => {
            code.set(part, next[i]);
            sinks[i].store(next[i]);
          });
        });
      }),
  );
  return true;
}

/** What is left of `layout` at one coordinate of its first axis. */
const firstAxisAt = ({ shape, strides, offset }: Layout, coordinate: number): Layout => ({
  shape: shape.slice(1),
  strides: strides.slice(1),
  offset: offset + coordinate * strides[0],
});
