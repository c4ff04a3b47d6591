import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { overAxes, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { WriteSpec } from './kernel.js';

/** Writes the expression with its lanes along the last axis. */
export function compileWrite(spec: WriteSpec, code: Assembler): boolean {
  const store = withFewestAxes(spec.store);
  const axes = axesOf(store, 0);
  const last = axes.pop() as number;
  overAxes(code, store, axes, [Scope.of(code, store)], (outer) =>
    overLanesOverlapping(code, last, store.groups[0][last], outer, ([scope]) => scope.store()),
  );
  return true;
}
