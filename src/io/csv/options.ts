import { flag, integer, integers, oneOf } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { strings } from '../names.js';
import { type TableOptions, tableOptionNames } from '../table/selection.js';

/** Options of `readCsv` and `streamCsv`. Each settles something that is otherwise found from the file. */
export interface CsvOptions extends TableOptions {
  /** The character between cells. `' '` stands for any run of spaces. */
  delimiter?: string;
  /** The character around a cell that holds delimiters, or false if quotes are plain text. The default is `'"'`. */
  quote?: '"' | "'" | false;
  /** The decimal mark. The other one may then group thousands. */
  decimal?: '.' | ',';
  /** A label that `TextDecoder` knows. A byte-order mark overrules it. */
  encoding?: string;
  /** Whether the first row has the columns' names, or the names for a file that has none. */
  header?: boolean | readonly string[];
  /** The number of lines above the header, or a list of the lines to skip, counted from 1. */
  skipLines?: number | readonly number[];
  /** The number of rows to drop from the end. */
  skipFooter?: number;
  /** More cells that stand for a missing value, such as `'-999'`. These apply to text too. Among numbers, `-999.0` then matches as well. */
  missing?: readonly string[];
  /** Whether 01/02/2024 is the first of February. */
  dayFirst?: boolean;
  /** Whether a short row is filled with missing values. By default it is an error. */
  padRows?: boolean;
  /** Whether a row with no value, such as `,,`, is one of missing values. By default it is, except at the file's end. */
  keepEmptyRows?: boolean;
}

/** The keys of `CsvOptions`. */
export const csvOptionNames = [
  ...tableOptionNames,
  'delimiter',
  'quote',
  'decimal',
  'encoding',
  'header',
  'skipLines',
  'skipFooter',
  'missing',
  'dayFirst',
  'padRows',
  'keepEmptyRows',
] as const;

/** Refuses an option of the wrong kind, before anything is read. */
export function checkCsvOptions(settings: CsvOptions): void {
  const { delimiter, quote, decimal, header, skipLines, skipFooter, missing } = settings;
  if (delimiter !== undefined && (typeof delimiter !== 'string' || !/^[^\r\n"'\ufeff\0]$/.test(delimiter))) {
    throw invalid(`delimiter must be one character, and no quote or line end, got ${show(delimiter)}.`);
  }
  if (![undefined, false, '"', "'"].includes(quote)) {
    throw wrongType(`quote must be a double quote, a single quote or false, got ${show(quote)}.`);
  }
  if (decimal !== undefined) oneOf('decimal', decimal, ['.', ',']);
  if (Array.isArray(header)) strings('header', header);
  else if (header !== undefined) flag('header', header);
  if (Array.isArray(skipLines)) integers('skipLines', skipLines, 1);
  else if (skipLines !== undefined) integer('skipLines', skipLines, 0);
  if (skipFooter !== undefined) integer('skipFooter', skipFooter, 0);
  if (missing !== undefined) strings('missing', missing);
  for (const name of ['dayFirst', 'padRows', 'keepEmptyRows'] as const)
    if (settings[name] !== undefined) flag(name, settings[name]);
}
