import { expect, test } from 'vitest';
import { environmentFor, hasAdapter, unpackSwiftShader } from '../../scripts/swiftshader.js';

test('on Linux x64, a clone has a WebGPU adapter with no system package', () => {
  const folder = unpackSwiftShader();
  expect(!!folder && hasAdapter(environmentFor(folder))).toBe(
    `${process.platform} ${process.arch}` === 'linux x64',
  );
});
