/** Each link within the manual leads to a file, and to a heading of it if it names one. */
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const pages = Object.keys(import.meta.glob(['../../*.md', '../../docs/**/*.md']));

const proseOf = (url) => readFileSync(url, 'utf8').replace(/^ *```.*?^ *```/gms, '');

/** The anchors as GitHub spells them, which numbers a heading that repeats. */
function anchorsOf(url) {
  const anchors = new Set();
  for (const [, heading] of proseOf(url).matchAll(/^#+ (.*)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function leadsSomewhere(link, page) {
  const target = new URL(link, page);
  if (target.protocol !== 'file:') return true;
  return existsSync(target) && (!target.hash || anchorsOf(target).has(target.hash.slice(1)));
}

test('no link in the manual is broken', () => {
  const links = pages.flatMap((path) => {
    const page = new URL(path, import.meta.url);
    const text = proseOf(page).replace(/`[^`\n]*`/g, '');
    return [...text.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => ({ path, page, link }));
  });
  expect(links.length).toBeGreaterThan(pages.length);
  const broken = links.filter(({ link, page }) => !leadsSomewhere(link, page));
  expect(broken.map(({ path, link }) => `${path.slice(6)}: ${link}`)).toEqual([]);
});
