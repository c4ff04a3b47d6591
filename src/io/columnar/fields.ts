/** Chooses, of the columns in a Parquet or Arrow schema, those to read. */
import { show, wrongType } from '../../engine/basics/errors.js';
import { checkDeclared, type Field, type Kind } from '../table/builder.js';
import { typesOption } from '../table/column.js';
import { distinctNames, isIndexName, selectColumns, type TableOptions } from '../table/selection.js';
import type { Remarks } from '../table/table.js';

/** Values that no column holds. Bytes may be strings that their writer did not mark. */
const UNREADABLE = ['bytes', 'binary data', 'maps', 'values of a type that no column has'] as const;

/** A column as a schema has it, with the names of the structs around it before its own. */
export interface Stored {
  readonly name: string;
  readonly kind: Kind | (typeof UNREADABLE)[number];
  readonly depth: number;
}

/** The fields to read. A column that cannot be read is left out with a note, unless the user asks for that very one. */
export function fieldsOf<T extends Stored>(
  stored: readonly T[],
  settings: TableOptions,
): Required<Remarks> & { fields: (T & Field)[] } {
  const fields: (T & Field)[] = [];
  const notes: string[] = [];
  const names = distinctNames(stored.map(({ name }) => name));
  for (const { name, position, declared } of selectColumns(names, settings)) {
    const leaf = stored[position];
    const kind = leaf.kind === 'bytes' && declared === 'text' ? 'text' : leaf.kind;
    if (UNREADABLE.some((each) => each === kind)) {
      const remedy = kind === 'bytes' ? ` If they are strings, pass ${typesOption(name, 'text')}.` : '';
      if (declared || settings.columns?.includes(name))
        throw wrongType(`the column ${show(name)} holds ${kind}, which a table cannot.${remedy}`);
      notes.push(`The column ${show(name)} holds ${kind}, and was left out.${remedy}`);
      continue;
    }
    const field = { ...leaf, name, kind, declared } as T & Field;
    checkDeclared(field);
    fields.push(field);
  }
  const indexes = fields.filter(({ name, kind }) => isIndexName(name) && kind === 'int32');
  return { fields, notes, indexNames: indexes.map(({ name }) => name) };
}
