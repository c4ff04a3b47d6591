/** Keeps the batches of a stream alike, and tells of one that cannot be. */
import { show } from '../../engine/basics/errors.js';
import { type Column, type FlatColumn, hasDType, typesOption, withNote } from './column.js';
import type { NumberType } from './numbers.js';

/** How the values of a column are held, or those in its lists. */
type Holding = NumberType | 'text' | 'date';

/** What a column is to be in each batch, as far as its values allow. */
export interface Settled {
  /** Nothing as long as every value has been missing. */
  readonly holding?: Holding;
  /** For each depth of its lists their length, or nothing if they are ragged. */
  readonly widths?: readonly (number | undefined)[];
}

/** The type of numbers that has been settled, if one has. */
export const numberTypeOf = ({ holding }: Settled = {}): NumberType | undefined =>
  holding === 'text' || holding === 'date' ? undefined : holding;

/** The values of a column, or those in its lists. */
const leafOf = (column: Column): FlatColumn => (column.type === 'list' ? leafOf(column.items) : column);

const widthsOf = (column: Column): (number | undefined)[] =>
  column.type === 'list' ? [column.width, ...widthsOf(column.items)] : [];

function holdingOf(leaf: FlatColumn): Holding | undefined {
  if (leaf.type === 'text') return leaf.exact ? 'digits' : 'text';
  if (leaf.type !== 'float32') return leaf.type;
  if (leaf.exact || leaf.values.some((value) => value % 1)) return 'fractions';
  return leaf.values.every(Number.isNaN) ? undefined : 'float32';
}

const describe = (column: Column): string =>
  column.type === 'list'
    ? `${column.width === undefined ? 'ragged lists' : `lists of ${column.width}`} of ${describe(column.items)}`
    : column.type;

/** What the batches so far have settled of each column. */
export class History {
  private readonly columns = new Map<string, Settled & { readonly description: string }>();

  /** What is settled of the column `name`. */
  of(name: string): Settled | undefined {
    return this.columns.get(name);
  }

  /** Takes a batch's columns, and returns them with a note on each whose earlier ones were of another type. */
  add(columns: ReadonlyMap<string, Column>): Map<string, Column> {
    return new Map([...columns].map(([name, column]) => [name, this.addColumn(name, column)]));
  }

  private addColumn(name: string, column: Column): Column {
    const [earlier, leaf, description] = [this.columns.get(name), leafOf(column), describe(column)];
    const holding =
      earlier?.holding === undefined || earlier.holding === 'float32' ? holdingOf(leaf) : earlier.holding;
    const isNew =
      earlier?.holding === undefined || (holding === 'fractions' && earlier.holding === 'float32');
    const widths = widthsOf(column).map((width, depth) =>
      earlier?.widths && depth < earlier.widths.length && earlier.widths[depth] !== width ? undefined : width,
    );
    this.columns.set(name, isNew ? { holding, widths, description } : { ...earlier, widths });
    if (!earlier || earlier.description === description) return column;
    const before = earlier.holding ? earlier.description : 'empty';
    const remedy =
      leaf.type === 'date' || column.type === 'list'
        ? ''
        : ` Pass ${typesOption(name, hasDType(leaf) ? 'float32' : 'text')} to make all batches alike.`;
    const note = `The column ${show(name)} is ${description} in this batch, and was ${before} in the first.${remedy}`;
    // Numbers that turn into text must not drop out of `toTensor()` in silence.
    const hadNumbers = column.type === 'text' && !column.exact && numberTypeOf(earlier) !== undefined;
    return withNote(
      hadNumbers ? { ...column, reason: column.reason ?? note, looksNumeric: true } : column,
      note,
    );
  }
}
