/** The CSV readers: bytes become lines, lines become rows, and stretches of rows become columns. */
import { options } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { recognize } from '../bytes/signature.js';
import { limited, type OpenFile, open, type Source } from '../bytes/source.js';
import { type TextBlock, textBlocks } from '../bytes/text.js';
import { runAs, streamAs } from '../errors.js';
import {
  type BatchOptions,
  batchOptionNames,
  batchSizeOf,
  inBatches,
  type Stretch,
} from '../table/batches.js';
import { Table } from '../table/table.js';
import { Collector } from './collector.js';
import { findLayout } from './layout.js';
import { type CsvOptions, checkCsvOptions, csvOptionNames } from './options.js';
import { cleanBlocks, type Row, rowsOf, splitterOf } from './rows.js';

/** The layout is found from this many lines that are not empty, or from fewer if they are very long. */
const SAMPLE_LINES = 200;
const SAMPLE_LENGTH = 2 ** 20;
/** However small the batches, the types are found from this many rows. */
const LEAST_STRETCH_ROWS = 1000;

function openCsv(source: Source | string): OpenFile {
  if (typeof source !== 'string') return open(source);
  if (/^(https?:\/\/\S+|[^\n\r,;\t]+\.(csv|tsv|txt))$/i.test(source)) {
    throw invalid(
      `a string is the text of the file, got ${show(source)}. Pass await fetch(url), or in Node await openAsBlob(path).`,
    );
  }
  return open(new TextEncoder().encode(source));
}

function refuseOtherFormats(start: Uint8Array): void {
  const found = recognize(start);
  if (found) throw invalid(`expected a CSV file, but this is ${found}.`);
}

/** The start of the text, and then all the blocks again. */
async function peek(blocks: AsyncGenerator<TextBlock>): Promise<[TextBlock, AsyncIterable<TextBlock>]> {
  const taken: TextBlock[] = [];
  let sample: TextBlock = { text: '', line: 1 };
  let lineCount = 0;
  while (lineCount < SAMPLE_LINES && sample.text.length < SAMPLE_LENGTH) {
    const { done, value: block } = await blocks.next();
    if (done) break;
    if (lineCount === 0 && !block.text.trim()) continue;
    const lines = block.text.split('\n').slice(0, -1);
    const end = lines.findIndex((content) => content.trim() && ++lineCount === SAMPLE_LINES);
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
  const file = openCsv(source);
  const notes: string[] = [];
  let bytesRead = 0;
  const text = textBlocks(stretchRows === Infinity ? limited(file, limit) : file.chunks, {
    encoding: typeof source === 'string' ? 'utf-8' : settings.encoding,
    onStart: refuseOtherFormats,
    onBytes: (count) => {
      bytesRead += count;
    },
    onNote: (note) => notes.push(note),
  });
  try {
    const [sample, blocks] = await peek(cleanBlocks(text, settings.skipLines));
    const split = splitterOf((await import('papaparse')).default, settings.quote);
    const layout = findLayout(sample, split, settings);
    const collector = new Collector(layout, settings);
    notes.push(...layout.notes);
    const take = (): Stretch => {
      const { rowCount } = collector;
      return { columns: collector.takeColumns(), rowCount, notes, bytesRead, totalBytes: file.size };
    };
    let footer: Row[] = [];
    for await (const fresh of rowsOf(blocks, split, layout.delimiter)) {
      const rows = footer.concat(fresh.filter(({ line }) => line >= layout.firstDataLine));
      footer = rows.splice(Math.max(rows.length - (settings.skipFooter ?? 0), 0));
      new Budget(limit).spend(
        Math.min(collector.rowCount + rows.length, stretchRows) * collector.rowBytes,
        'the values',
      );
      for (const row of rows) {
        // A full stretch waits for one more row, so that the last one is known as such.
        if (collector.rowCount === stretchRows) yield take();
        collector.add(row);
      }
    }
    collector.checkLastRow();
    yield take();
  } finally {
    await text.return(undefined);
  }
}

/**
 * Reads a CSV file, or its text. The encoding, delimiter, header, decimal mark and types are found from the file, and
 * what it leaves ambiguous is an error that names the option to pass.
 */
export function readCsv(source: Source | string, settings?: CsvOptions): Promise<Table> {
  return runAs('readCsv', async () => {
    const stretches = readStretches(source, options(settings, csvOptionNames), Infinity);
    const { columns, rowCount, notes } = (await stretches.next()).value as Stretch;
    await stretches.return(undefined);
    return new Table(columns, rowCount, notes);
  });
}

/**
 * Reads a CSV file of any size in batches, holding one at a time. Every batch has the types that the first rows gave;
 * a later cell that does not fit is an error. Leaving the loop early cancels the source.
 */
export function streamCsv(
  source: Source | string,
  settings?: CsvOptions & BatchOptions,
): AsyncGenerator<Table, void, undefined> {
  return streamAs('streamCsv', () => {
    const given = options(settings, [...csvOptionNames, ...batchOptionNames]);
    const size = batchSizeOf(given);
    return inBatches(readStretches(source, given, size * Math.ceil(LEAST_STRETCH_ROWS / size)), given);
  });
}
