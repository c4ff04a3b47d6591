/** The columns in Arrow's nested types, and their values. */
import type * as Flechette from '@uwdata/flechette';
import { damaged } from '../errors.js';
import { type ColumnBuilder, integerKind } from '../table/builder.js';
import { NO_LIST } from '../table/lists.js';
import { decimalValue } from './decimals.js';
import type { Stored } from './fields.js';

type Batch = Flechette.Batch<unknown>;

/** A column, and the way to it in a record batch. */
interface ArrowLeaf extends Stored {
  /** The place of the top-level column that it is in. */
  readonly position: number;
  /** From there, into a list's items or a struct's field. */
  readonly steps: readonly ('list' | number)[];
  /** That of a decimal. */
  readonly scale: number | undefined;
}

/** The type of the values, however they are encoded. */
function decoded(type: Flechette.DataType, ids: typeof Flechette.Type): Flechette.DataType {
  if (type.typeId === ids.Dictionary) return decoded(type.dictionary, ids);
  return type.typeId === ids.RunEndEncoded ? decoded(type.children[1].type, ids) : type;
}

function kindOf(type: Flechette.DataType, ids: typeof Flechette.Type): Stored['kind'] {
  switch (type.typeId) {
    case ids.Int:
      return integerKind(type.bitWidth, type.signed);
    case ids.Time:
    case ids.Duration:
      return 'int32';
    case ids.Float:
      return type.values === Float64Array ? 'float64' : 'float32';
    case ids.Null:
      return 'float64';
    case ids.Decimal:
      return 'decimal';
    case ids.Bool:
      return 'bool';
    case ids.Utf8:
    case ids.LargeUtf8:
    case ids.Utf8View:
      return 'text';
    case ids.Date:
    case ids.Timestamp:
      return 'date';
    case ids.Binary:
    case ids.LargeBinary:
    case ids.BinaryView:
    case ids.FixedSizeBinary:
      return 'binary data';
    case ids.Map:
      return 'maps';
    default:
      return 'values of a type that no column has';
  }
}

/** A column for each field of a schema, and for a struct one for each of its own. */
export function leavesOf(fields: readonly Flechette.Field[], ids: typeof Flechette.Type): ArrowLeaf[] {
  const lists: number[] = [ids.List, ids.LargeList, ids.FixedSizeList, ids.ListView, ids.LargeListView];
  const under = (
    name: string,
    type: Flechette.DataType,
    position: number,
    steps: ArrowLeaf['steps'],
  ): ArrowLeaf[] => {
    if (type.typeId === ids.Struct)
      return type.children.flatMap((child, i) =>
        under(`${name}.${child.name}`, child.type, position, [...steps, i]),
      );
    if (lists.includes(type.typeId))
      return under(name, (type as Flechette.ListType).children[0].type, position, [...steps, 'list']);
    const plain = decoded(type, ids);
    const depth = steps.filter((step) => step === 'list').length;
    const scale = plain.typeId === ids.Decimal ? plain.scale : undefined;
    return [{ name, kind: kindOf(plain, ids), depth, position, steps, scale }];
  };
  return fields.flatMap(({ name, type }, position) => under(name, type, position, []));
}

/** Where the items of a row's list start and end. */
function itemRange({ type, offsets, sizes }: Batch, row: number): [number, number] {
  const { stride } = type as Flechette.FixedSizeListType;
  if (!offsets) return [row * stride, (row + 1) * stride];
  const start = Number(offsets[row]);
  return [start, sizes ? start + Number(sizes[row]) : Number(offsets[row + 1])];
}

/** Gives `builder` the values of `leaf` in one batch of its top-level column. */
export function appendBatch(builder: ColumnBuilder, { steps, scale }: ArrowLeaf, top: Batch): void {
  const addGap = (depth: number): void => {
    if (depth < builder.levels.length) builder.levels[depth].lengths.push(NO_LIST);
    else builder.append([null]);
  };
  const add = (batch: Batch, start: number, end: number, step: number, depth: number): void => {
    if (!(start >= 0 && start <= end && end <= batch.length))
      throw damaged(`a column points to the values from ${start} to ${end} of ${batch.length}`);
    const way = steps.at(step);
    if (way === undefined) {
      const values: ArrayLike<unknown> = batch.slice(start, end);
      if (values.length !== end - start)
        throw damaged(`a column has ${values.length} of its ${end - start} values`);
      builder.append(
        scale === undefined
          ? values
          : Array.from(values, (value) => (value == null ? null : decimalValue(value as bigint, scale))),
      );
      return;
    }
    const child = (batch.children as Batch[])[way === 'list' ? 0 : way];
    if (way !== 'list' && !batch.nullCount) {
      add(child, start, end, step + 1, depth);
      return;
    }
    for (let row = start; row < end; row++) {
      if (batch.nullCount && !batch.isValid(row)) addGap(depth);
      else if (way !== 'list') add(child, row, row + 1, step + 1, depth);
      else {
        const [first, last] = itemRange(batch, row);
        builder.expect(Math.max(last - first, 0) || 0);
        builder.levels[depth].lengths.push(last - first);
        add(child, first, last, step + 1, depth + 1);
      }
    }
  };
  add(top, 0, top.length, 0, 0);
}
