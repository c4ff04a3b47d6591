/** The generated files match the source, so that a change to the public API shows in review. */
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { generate } from '../../scripts/reference/pages.js';

const { api, files } = generate();
const declared = api.flatMap(({ items }) =>
  items.flatMap((item) => [
    item,
    ...item.members.map((member) => ({
      ...member,
      kind: `member of ${item.kind}`,
      name: `${item.name}.${member.name}`,
    })),
  ]),
);

test.each(Object.keys(files))('%s is what `npm run reference` writes', async (path) => {
  expect(await readFile(path, 'utf8')).toBe(files[path]);
});

test('every export, and every member of a class, has a doc comment', () => {
  expect(
    declared.filter(({ doc, kind }) => !doc && !/unexported|of type/.test(kind)).map(({ name }) => name),
  ).toEqual([]);
});

test('no public type is any', () => {
  expect(
    declared.flatMap(({ signatures }) => signatures).filter((text) => /[:<|,] ?any\b/.test(text)),
  ).toEqual([]);
});
