/** The checks that keep the source in shape can fail. */
import { expect, test } from 'vitest';
import { faultsIn } from '../../scripts/layers.js';
import { link } from '../../src/engine/backends/webgpu/codegen/link.ts';

test('an import may point down, and neither up nor from nowhere', () => {
  expect(faultsIn('ops/order/sort.ts', "import { add } from '../math/arithmetic.js';")).toEqual([]);
  expect(faultsIn('ops/math/logic.ts', "import { sort } from '../order/sort.js';")).toHaveLength(1);
  expect(faultsIn('engine/plan/plan.ts', "import type { X } from '../../primitives/index.js';")).toHaveLength(
    1,
  );
  expect(faultsIn('engine/graph/node.ts', "await import('../backends/cpu/backend.js');")).toHaveLength(1);
  expect(faultsIn('ops/stray.ts', '')).toHaveLength(1);
});

const linked = (body) =>
  link(['const ON = true;\nconst TWO = 2u;', `fn main() {\n  ${body}\n}`]).replace(/\s/g, '');

test('the linker carries out its directives, however they are spaced', () => {
  expect(linked('@if(ON){a();}else{b();} @if ( ! ON ) { c(); }')).toBe('fnmain(){{a();}}');
  expect(linked('@unroll  for(var i=0u;i<TWO;i++){ f(i); }')).toBe(
    'fnmain(){{consti=0u;f(i);}{consti=1u;f(i);}}',
  );
});

test.each([
  '@unrol for (var k = 0u; k < TWO; k++) {}',
  '@unroll for (var k = 1u; k < TWO; k++) {}',
  '@unroll for (var k = 0u; k < ON; k++) {}',
  '@if (MISSING) {}',
  '@if (ON & ON) {}',
  '@if (ON) {} else if (x) {}',
])('the linker refuses %s', (body) => expect(() => linked(body)).toThrow(/cannot link/));
