/** What our shaders must not contain, as some compilers refuse it or get it wrong. Nothing here is run. */
import { readdirSync, readFileSync } from 'node:fs';
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { indexesVectorByVariable } from '../support/vector-indices.js';
import { SIZES, workloads } from '../support/workloads.js';

test.each([
  ['let v = x[0]; x[1].x = v[i];', true],
  ['var v = x[0]; v[i] = 1; x[1] = v;', true],
  ['x[0][i] = 1;', true],
  ['x[i][2] = array(1u, 2u)[i];', false],
])('the check of %s', (body, expected) => {
  const wgsl = `@group(0) @binding(0) var<storage, read_write> x: array<vec4u>;
    @compute @workgroup_size(1) fn main(@builtin(local_invocation_index) i: u32) { ${body} }`;
  expect(indexesVectorByVariable(wgsl)).toBe(expected);
});

test.each(['software', 'hardware'])('no %s shader indexes a vector by a variable', async (tuning) => {
  await tf.ready({ tuning });
  // A mask would run, to learn its size. test/imitated checks its shaders.
  const { 'a mask': _, ...lazy } = workloads;
  const found = Object.keys(lazy).filter((name) =>
    SIZES.flatMap((size) => tf.explain(lazy[name](size)))
      .flatMap(({ wgsl }) => wgsl?.split('// The next shader.') ?? [])
      .some(indexesVectorByVariable),
  );
  expect(found).toEqual([]);
});

test('no source has compare-and-swap, or workgroupUniformLoad, whose barrier Metal is reported to drop', () => {
  const found = ['shaders', 'src']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => /\.(wgsl|ts)$/.test(file))
    .filter((file) => /atomicCompareExchangeWeak|workgroupUniformLoad/.test(readFileSync(file, 'utf8')));
  expect(found).toEqual([]);
});
