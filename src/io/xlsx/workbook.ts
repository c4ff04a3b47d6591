/** The cells of a sheet, which read-excel-file decodes once the archive is known to be sound and within the limit. */
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { Budget } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { checkClaims, listZip, unpack, writeZip } from '../bytes/zip.js';
import { undecodable } from '../errors.js';
import { unknownName } from '../names.js';

/** The rows of a sheet from its first, with null for an empty cell. */
export type SheetRows = readonly (readonly unknown[])[];

const WORKBOOK = 'xl/workbook.xml';
const RELATIONS = 'xl/_rels/workbook.xml.rels';
const EXPECTED = 'an xlsx file';

async function unpackParts(bytes: Uint8Array, limit: number): Promise<Record<string, Uint8Array>> {
  const all = listZip(bytes, EXPECTED);
  if (all.some(({ name }) => name === 'xl/workbook.bin'))
    throw invalid('this is a binary workbook (xlsb). Save it as xlsx or CSV.');
  if (!all.some(({ name }) => name === WORKBOOK)) throw wrongFormat(EXPECTED, bytes);
  const entries = all.filter(({ name }) => /^xl\/.*\.xml(\.rels)?$/.test(name));
  checkClaims(entries, new Budget(limit));
  const parts: Record<string, Uint8Array> = {};
  for (const entry of entries) parts[entry.name] = await unpack(entry);
  return parts;
}

/** The cells up to the last row and the last filled column of a sheet, all of which the library makes. */
function extentOf(xml: string): number {
  let [height, width] = [0, 1];
  for (const [, letters, row, rest] of xml.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']([^<>]*)>/g)) {
    height = Math.max(height, Number(row));
    if (rest.endsWith('/')) continue;
    let column = 0;
    for (let i = 0; i < letters.length; i++) column = 26 * column + letters.charCodeAt(i) - 64;
    width = Math.max(width, column);
  }
  return height * width;
}

/** Opens a workbook, and resolves to the names of its sheets, the name of `sheet` and its rows. */
export async function readSheetRows(
  bytes: Uint8Array,
  sheet: string | number,
  limit: number,
): Promise<{ names: string[]; name: string; rows: SheetRows }> {
  const parts = await unpackParts(bytes, limit);
  const { readSheet } = await import('read-excel-file/universal');
  // Given packed parts, the library would start a worker for each large one, and check none.
  const read = async (files: typeof parts, which: string | number): Promise<SheetRows> =>
    readSheet((await writeZip(files, false)).buffer, which);
  try {
    // It tells the names of the sheets only to a caller who asks for one that is not there.
    const index = { [WORKBOOK]: parts[WORKBOOK], [RELATIONS]: parts[RELATIONS] ?? new Uint8Array(0) };
    const names = await read(index, Infinity).then(
      (): string[] => [],
      (error) => error.sheets ?? Promise.reject(error),
    );
    const name = typeof sheet === 'string' ? sheet : names[sheet];
    if (name === undefined)
      throw outOfRange(`there is no sheet ${sheet}, counted from 0; the sheets are ${show(names)}.`);
    if (!names.includes(name)) throw unknownName('sheet', name, names);
    const sizes = Object.keys(parts)
      .filter((path) => !/\/(sharedStrings|styles|calcChain)\.xml$/.test(path))
      .map((path) => [path, 8 * extentOf(new TextDecoder().decode(parts[path]))] as const);
    // Only the library knows which part is the chosen sheet, so it gets none that is too large, and names one it misses.
    const tooLarge = sizes.filter(([, size]) => size > limit);
    for (const [path] of tooLarge) delete parts[path];
    const rows = await read(parts, name).catch((error: Error) => {
      for (const [path, size] of tooLarge)
        if (error.message.includes(path))
          new Budget(limit).spend(size, `the cells of the sheet ${show(name)}`);
      throw error;
    });
    return { names, name, rows };
  } catch (error) {
    throw undecodable('xlsx', error);
  }
}
