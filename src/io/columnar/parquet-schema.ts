/** The columns in Parquet's nested schema, and how their entries make lists. */
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { damaged } from '../errors.js';
import { integerKind } from '../table/builder.js';
import { type ListLevel, NO_LIST } from '../table/lists.js';
import type { Stored } from './fields.js';

/** A column that holds values. */
export interface Leaf extends Stored {
  /** Its place among the column chunks of a row group. */
  readonly position: number;
  readonly element: SchemaElement;
  /** The definition level of a value that is there. */
  readonly maxDefinition: number;
  /** For each list around it, the least definition level at which that has an item. */
  readonly itemDefinitions: readonly number[];
}

const isMarked = ({ converted_type: old, logical_type: logical }: SchemaElement, mark: RegExp): boolean =>
  mark.test(old ?? '') || mark.test(logical?.type ?? '');

const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === 'REPEATED';

function kindOf(element: SchemaElement): Stored['kind'] {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  if (converted === 'DECIMAL') return 'decimal';
  if (isMarked(element, /^(DATE$|TIMESTAMP)/) || type === 'INT96') return 'date';
  if (type === 'DOUBLE') return 'float64';
  if (type === 'FLOAT' || isMarked(element, /^FLOAT16$/)) return 'float32';
  if (type === 'BOOLEAN') return 'bool';
  if (isMarked(element, /^(UTF8|STRING|ENUM|JSON|UUID)$/)) return 'text';
  // Some old writers do not mark their strings, which then look like any binary column.
  if (type === 'BYTE_ARRAY' && !converted && !logical) return 'bytes';
  if (type !== 'INT32' && type !== 'INT64') return 'binary data';
  if (logical?.type === 'INTEGER') return integerKind(logical.bitWidth, logical.isSigned);
  return converted.startsWith('UINT_') ? integerKind(Number(converted.slice(5)), false) : 'int32';
}

/** hyparquet knows dates and decimals only by their older marks, which a writer may leave out. */
function withOlderMark(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type === 'DECIMAL') return { ...element, converted_type: 'DECIMAL', scale: logical.scale };
  return logical?.type === 'DATE' ? { ...element, converted_type: 'DATE' } : element;
}

/** Whether the repeated field of a list only wraps its item. In the older forms, it is the item itself. */
const wrapsItem = (list: SchemaTree, { element, children }: SchemaTree): boolean =>
  children.length === 1 &&
  !isRepeated(children[0]) &&
  element.name !== 'array' &&
  element.name !== `${list.element.name}_tuple`;

const chunkCount = ({ element, children }: SchemaTree): number =>
  children.reduce((sum, child) => sum + chunkCount(child), element.type && !children.length ? 1 : 0);

/** A column for each leaf of a schema, named by the structs around it. A map counts as one. */
export function leavesOf(root: SchemaTree): Leaf[] {
  const leaves: Leaf[] = [];
  let position = 0;
  const visit = (
    node: SchemaTree,
    name: string,
    above: number,
    lists: readonly number[],
    isWrapper = false,
  ) => {
    const { element, children } = node;
    const maxDefinition = above + (element.repetition_type === 'REQUIRED' ? 0 : 1);
    const itemDefinitions = isRepeated(node) ? [...lists, maxDefinition] : lists;
    const isMap = isMarked(element, /^MAP/);
    if (!children.length || isMap || isMarked(element, /^VARIANT$/)) {
      const marked = withOlderMark(element);
      const kind = isMap ? 'maps' : kindOf(marked);
      const depth = itemDefinitions.length;
      leaves.push({ name, kind, depth, position, element: marked, maxDefinition, itemDefinitions });
      position += chunkCount(node);
      return;
    }
    const isList = isMarked(element, /^LIST$/) && children.length === 1 && isRepeated(children[0]);
    for (const child of children) {
      const own = isList || isWrapper ? name : `${name}.${child.element.name}`;
      visit(child, own, maxDefinition, itemDefinitions, isList && wrapsItem(node, child));
    }
  };
  for (const child of root.children) visit(child, child.element.name, 0, []);
  return leaves;
}

/** Adds to `levels` the lists that a page's entries start or continue. Returns the number of values in them. */
export function countLists(
  levels: readonly ListLevel[],
  { itemDefinitions }: Leaf,
  repetitions: Uint32Array,
  definitions: Uint32Array,
): number {
  let valueCount = 0;
  for (let i = 0; i < repetitions.length; i++) {
    let depth = repetitions[i];
    if (depth > 0) {
      const lengths = levels[depth - 1]?.lengths;
      if (!lengths || !(lengths[lengths.length - 1] > 0) || definitions[i] < itemDefinitions[depth - 1])
        throw damaged('a value continues a list that has not begun');
      lengths[lengths.length - 1]++;
    }
    for (; depth < levels.length && definitions[i] >= itemDefinitions[depth]; depth++)
      levels[depth].lengths.push(1);
    if (depth === levels.length) valueCount++;
    else levels[depth].lengths.push(definitions[i] === itemDefinitions[depth] - 1 ? 0 : NO_LIST);
  }
  return valueCount;
}
