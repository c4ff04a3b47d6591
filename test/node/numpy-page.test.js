/** The names that docs/numpy.md lists are those of the package. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import page from '../../docs/numpy.md?raw';

test('each name in the last column of its tables of names is a function', () => {
  const tables = page.slice(page.indexOf('## Names'), page.indexOf('## Differences'));
  const cells = [...tables.matchAll(/\|([^|\n]*)\|$/gm)].map(([, cell]) => cell).join();
  const names = [...cells.matchAll(/ `((?:linalg\.|sparse\.|signal\.)?\w+)[`(]/g)].map(([, name]) => name);
  const missing = names.filter(
    (name) => typeof name.split('.').reduce((x, key) => x[key], tf) !== 'function',
  );
  expect(names.length).toBeGreaterThan(180);
  // These are the fields of what `unique` gives.
  expect(missing).toEqual(['values', 'indices', 'counts']);
});
