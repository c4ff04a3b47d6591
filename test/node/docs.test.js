/**
 * Runs every `js` block of the README and docs. A `text` block straight after one is what it must print. A block
 * that cannot run here (it needs a page, say) is marked `js no-run`.
 */
import { expect, test, vi } from 'vitest';
import { runCode } from '../support/fixtures.js';

const pages = import.meta.glob(['../../*.md', '../../docs/*.md'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

const examples = Object.entries(pages).flatMap(([path, page]) =>
  [...page.matchAll(/^```js\n(.*?)^```\n(?:\n```text\n(.*?)\n```)?/gms)].map((match) => ({
    where: `${path.slice(6)}:${page.slice(0, match.index).split('\n').length}`,
    code: match[1],
    output: match[2],
  })),
);

const load = (name) => import(name);
const trimmed = (text) => text.replace(/ +$/gm, '');

test.each(examples)('$where', async ({ code, output }) => {
  const { format } = await import('node:util');
  const printed = [];
  const log = vi.spyOn(console, 'log').mockImplementation((...values) => printed.push(format(...values)));
  const body = code
    .replace("import * as tf from 'tensorweft';", '')
    .replace(/^import (?:\* as )?(.+?) from ('.+');/gm, 'const $1 = await load($2);');
  await runCode(body, { load }).finally(() => log.mockRestore());
  expect(trimmed(printed.join('\n'))).toBe(trimmed(output ?? ''));
});
