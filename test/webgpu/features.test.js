/** Users' kernels get what the adapter offers. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { requestAdapter } from '../support/device.js';

const adapter = await requestAdapter({ powerPreference: 'high-performance' });

test.each([
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupSizeY',
  'maxComputeWorkgroupSizeZ',
  'maxComputeWorkgroupStorageSize',
])("the device has the adapter's %s", (limit) => {
  expect(tf.getDevice().limits[limit]).toBe(adapter.limits[limit]);
});

test.each(['subgroups', 'shader-f16'])('the device has %s if the adapter does', (feature) => {
  expect(tf.getDevice().features.has(feature)).toBe(adapter.features.has(feature));
});

test("a kernel can use the adapter's largest workgroup, and its features", () => {
  const { limits, features } = adapter;
  const threads = Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
  const [hasHalves, hasSubgroups] = [features.has('shader-f16'), features.has('subgroups')];
  const wgsl = `${hasHalves ? 'enable f16;' : ''} ${hasSubgroups ? 'enable subgroups;' : ''}
    @group(0) @binding(0) var<storage> x: array<f32>;
    @group(0) @binding(1) var<storage, read_write> out: array<f32>;
    @compute @workgroup_size(${threads}) fn main(@builtin(global_invocation_id) id: vec3u) {
      out[id.x] = f32(${hasHalves ? 'f16' : 'f32'}(${hasSubgroups ? 'subgroupMax' : ''}(x[id.x]))) + 1.0;
    }`;
  return expectTensor(tf.kernel({ name: 'widest', wgsl })(tf.ones([threads])), {
    values: Array(threads).fill(2),
  });
});
