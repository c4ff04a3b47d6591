import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';

test('console.log shows values, also inside other objects', () => {
  const x = tf.tensor([1, 2]).add(1);
  expect(format(x)).toBe('Tensor shape=[2] dtype=float32\n[2. 3.]');
  expect(format({ r: tf.ragged.fromArrays([[7]]) })).toContain('[[7.]]');
  expect(() => format(tf.Tensor.prototype)).not.toThrow();
});

test("debug mode finds the user's line from the built package", () => {
  const program = `import * as tf from 'tensorweft';
    tf.enableDebugMode();
    tf.tensor([-1]).sqrt();
    console.log((await tf.disableDebugMode()).callSite);`;
  const args = ['--input-type=module', '-e', program];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' })).toMatch(
    /\[eval1\]:3:\d+\n$/,
  );
});

test('the tour is saved with its outputs, and with no error or local path', () => {
  const text = readFileSync(new URL('../../examples/tour.ipynb', import.meta.url), 'utf8');
  for (const { outputs } of JSON.parse(text).cells.filter((cell) => cell.cell_type === 'code')) {
    expect(outputs.length).toBeGreaterThan(0);
    expect(outputs.map((output) => output.output_type)).not.toContain('error');
  }
  expect(text).not.toMatch(/file:\/\/|[ "(]\/(home|tmp|Users)\//);
});
