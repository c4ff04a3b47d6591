/** The CSV readers: bytes become lines, lines become rows, and stretches of rows become columns. */

import { byteLimit } from '../bytes/budget.js';
import type { Source } from '../bytes/source.js';
import { type TextBlock, textBlocks } from '../bytes/text.js';
import { openText } from '../bytes/text-file.js';
import { type BatchOptions, readInBatches, readWhole, type Stretch } from '../table/batches.js';
import type { Table } from '../table/table.js';
import { cleanBlocks } from './clean.js';
import { findLayout, SAMPLE_ROWS } from './layout.js';
import { type CsvOptions, checkCsvOptions, csvOptionNames } from './options.js';
import { rowsOf, splitterOf } from './rows.js';
import { scannerOf } from './scan.js';
import { TableReader } from './table-reader.js';

/** The layout is found from fewer lines if they are longer than this together. */
const SAMPLE_LENGTH = 2 ** 17;
/** But not from fewer than so many, unless they are longer than the most. */
const [LEAST_SAMPLE_LINES, MAX_SAMPLE_LENGTH] = [30, 2 ** 20];

/** The start of the text, and then all the blocks again. */
async function peek(blocks: AsyncGenerator<TextBlock>): Promise<[TextBlock, AsyncIterable<TextBlock>]> {
  const taken: TextBlock[] = [];
  let sample: TextBlock = { text: '', line: 1 };
  let lineCount = 0;
  while (
    lineCount < SAMPLE_ROWS &&
    sample.text.length < (lineCount < LEAST_SAMPLE_LINES ? MAX_SAMPLE_LENGTH : SAMPLE_LENGTH)
  ) {
    const { done, value: block } = await blocks.next();
    if (done) break;
    if (lineCount === 0 && !block.text.trim()) continue;
    const lines = block.text.split('\n').slice(0, -1);
    const end = lines.findIndex((content) => content.trim() && ++lineCount === SAMPLE_ROWS);
    const text = end < 0 ? block.text : `${lines.slice(0, end + 1).join('\n')}\n`;
    sample = { text: sample.text + text, line: taken.length ? sample.line : block.line };
    taken.push(block);
  }
  async function* again(): AsyncGenerator<TextBlock> {
    yield* taken.splice(0);
    yield* blocks;
  }
  return [sample, again()];
}

/** The columns of each `stretchRows` rows, and then of the rest. Only a file with no rows gives an empty stretch. */
async function* readStretches(
  source: Source | string,
  settings: CsvOptions,
  stretchRows: number,
): AsyncGenerator<Stretch> {
  checkCsvOptions(settings);
  const limit = byteLimit(settings.maxBytes);
  const fileLimit = stretchRows === Infinity ? limit : Infinity;
  const file = openText(source, { name: 'a CSV file' }, fileLimit, settings.encoding);
  const text = textBlocks(file.chunks, file.decoding);
  try {
    const { quote = '"', padRows = false } = settings;
    const [sample, blocks] = await peek(cleanBlocks(text, settings.skipLines));
    const split = splitterOf((await import('papaparse')).default, quote);
    const layout = findLayout(sample, split, settings);
    const { delimiter, names, firstDataLine, hasComments = false } = layout;
    const scan = scannerOf({ delimiter, quote, width: names.length, padRows, hasComments });
    const reader = new TableReader(layout, settings, limit, stretchRows);
    for await (const [grid, rows] of rowsOf(blocks, firstDataLine, scan, (rest) => split(rest, delimiter))) {
      reader.collector.addGrid(grid);
      if (rows.length) reader.collector.addRows(rows);
      for (const stretch of reader.fullStretches()) yield file.withProgress(stretch);
    }
    yield file.withProgress(reader.lastStretch());
  } finally {
    await text.return(undefined);
  }
}

/**
 * Reads a CSV file, or its text. The encoding, delimiter, header, decimal mark and types are found from the file, and
 * what it leaves ambiguous is an error that names the option to pass.
 */
export function readCsv(source: Source | string, settings?: CsvOptions): Promise<Table> {
  return readWhole('readCsv', source, settings, csvOptionNames, readStretches);
}

/**
 * Reads a CSV file of any size in batches, holding one at a time. Every batch has the types that the first rows gave,
 * except one with a cell that does not fit them, which says so in its notes. Leaving the loop early cancels the source.
 */
export function streamCsv(
  source: Source | string,
  settings?: CsvOptions & BatchOptions,
): AsyncGenerator<Table, void, undefined> {
  return readInBatches<CsvOptions>('streamCsv', source, settings, csvOptionNames, readStretches);
}
