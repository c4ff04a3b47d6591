/** The frame of a table. */
import { isIntegral, isPacked } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import { hasDType, numbersOf, type Column as Stored } from '../../io/table/column.js';
import type { Table } from '../../io/table/table.js';
import { roundedBlocks } from './blocks.js';
import { type Column, type Frame, once, withNumbers } from './frame.js';
import { isFloat32 } from './rounding.js';

/** The numbers in a column. A reader keeps whole ones as text if no dtype holds them, as with milliseconds. */
function numbersIn(column: Stored): ArrayLike<number> | undefined {
  const numbers = column.type === 'complex64' ? undefined : numbersOf(column);
  if (numbers || column.type !== 'text') return numbers;
  const { values, looksNumeric } = column;
  if (!looksNumeric || !values.every((cell) => cell === null || /^ *[+-]?\d+(\.0*)? *$/.test(cell)))
    return undefined;
  return Float64Array.from(values, (cell) => Number(cell ?? Number.NaN));
}

/** Whether float32 holds a column. One of only gaps is float32 by default, and says nothing of what will fill it. */
function staysInFloat32(column: Stored): boolean {
  if (!hasDType(column) || column.exact || column.type === 'complex64') return false;
  const { type, values } = column;
  return type === 'float32'
    ? !values.every(Number.isNaN)
    : (isIntegral(type) && isPacked(type)) || values.every(isFloat32);
}

/** `sources` are the table's names for the columns, which a pipeline may have renamed to `names`. */
export function tableFrame(table: Table, sources: readonly string[], names?: readonly string[]): Frame {
  const column = (place: number): Column => {
    const stored = table.stored(sources[place]);
    if (stored.type === 'complex64')
      throw wrongType(
        `the column ${show(sources[place])} holds complex numbers, which no preprocessor takes.`,
      );
    if (stored.type === 'int64' && !stored.values.every(Number.isSafeInteger))
      return withNumbers(Array.from(stored.wholes as BigInt64Array, String), stored.values as Float64Array);
    if (hasDType(stored)) return stored.exact ?? stored.values;
    if (stored.type === 'text')
      return stored.exact ? withNumbers(stored.values.slice(), stored.exact) : stored.values;
    const [what, remedy] =
      stored.type === 'date'
        ? ['dates', 'Give it to a DateEncoder, or leave']
        : ['lists that make no columns', 'Leave'];
    throw wrongType(
      `the column ${show(sources[place])} holds ${what}, not numbers or text. ${remedy} it out.`,
    );
  };
  const blocks = once(() => {
    const columns = sources.map((name) => table.stored(name));
    if (columns.every(staysInFloat32)) return undefined;
    const numbers = columns.map(numbersIn);
    // Text and dates are left to `toTensor`, which says why they are not numbers.
    return numbers.every((values) => values !== undefined)
      ? numbers.map((values) => new Float64Array(values))
      : undefined;
  });
  return {
    rowCount: table.rowCount,
    width: sources.length,
    names,
    isMixed: sources.map((name) => table.stored(name)).some((each) => each.type !== 'float32' || each.exact),
    column,
    times(place) {
      const stored = table.stored(sources[place]);
      return stored.type === 'date' ? stored.values : undefined;
    },
    blocks,
    matrix: once(() => {
      const own = blocks();
      return own ? roundedBlocks(own, table.rowCount) : table.toTensor(sources, { dtype: 'float32' });
    }),
    select: (places, picked) =>
      tableFrame(
        table,
        places.map((place) => sources[place]),
        picked,
      ),
  };
}
