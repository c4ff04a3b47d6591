/** NumPy's text layout: nested brackets, aligned columns, `...` in long axes, and wrapped lines. */
import { inserted } from '../../engine/basics/lists.js';
import type { Excerpt } from './excerpt.js';

/** Lays out the words of an excerpt's elements. `indent` is the width of what precedes the first line. */
export function layOut(
  words: readonly string[],
  { shown, gaps }: Pick<Excerpt, 'shown' | 'gaps'>,
  lineWidth: number,
  indent = 0,
): string {
  if (words.length === 0) return '[]';
  if (shown.length === 0) return words[0].trim();
  let next = 0;
  const block = (axis: number): string => {
    const margin = ' '.repeat(indent + axis + 1);
    const innermost = axis === shown.length - 1;
    const entries = Array.from({ length: shown[axis] }, () => (innermost ? words[next++] : block(axis + 1)));
    const all = gaps[axis] ? inserted(entries, entries.length / 2, '...') : entries;
    if (!innermost) return `[${all.join('\n'.repeat(shown.length - axis - 1) + margin)}]`;
    const lines = [all[0]];
    for (const word of all.slice(1)) {
      const line = lines[lines.length - 1];
      // Room is left for all the closing brackets.
      if (margin.length + line.length + 1 + word.length <= lineWidth - shown.length)
        lines[lines.length - 1] = `${line} ${word}`;
      else lines.splice(-1, 1, line.trimEnd(), word);
    }
    return `[${lines.join(`\n${margin}`)}]`;
  };
  return block(0);
}
