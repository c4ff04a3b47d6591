/** Makes text plain before it is split, and blanks the lines that the user skips. */
import type { TextBlock } from '../bytes/text.js';
import type { CsvOptions } from './options.js';

const ODD_CHARACTERS = Object.entries({ '\0': '', '\ufeff': '', '\u00a0': ' ', '\u202f': ' ' });

/** `raw` with one spelling for what looks the same. */
export function plainText(raw: string): string {
  let text = raw;
  for (const [odd, plain] of ODD_CHARACTERS) if (text.includes(odd)) text = text.replaceAll(odd, plain);
  return /[\u0300-\u036f]/.test(text) ? text.normalize() : text;
}

/** Tells whether the user skips a line. */
export function skipperOf(skipLines: CsvOptions['skipLines'] = 0): (line: number) => boolean {
  if (typeof skipLines === 'number') return (line) => line <= skipLines;
  const listed = new Set(skipLines);
  return (line) => listed.has(line);
}

/** Blocks of plain text, in which the lines that the user skips are blank. */
export async function* cleanBlocks(
  blocks: AsyncIterable<TextBlock>,
  skipLines: CsvOptions['skipLines'] = 0,
): AsyncGenerator<TextBlock> {
  const skips = skipperOf(skipLines);
  const last = [skipLines].flat().reduce((a, b) => Math.max(a, b), 0);
  for await (const { text: raw, line } of blocks) {
    const text = plainText(raw);
    const blanked = (): string[] => text.split('\n').map((content, i) => (skips(line + i) ? '' : content));
    yield { text: line > last ? text : blanked().join('\n'), line };
  }
}
