/** A cell's values as outputs: `{html}` for a tensor, and `{text}` for all else. */
import * as tf from 'tensorweft';
import { Table } from 'tensorweft/io';

const MAX_ITEMS = 30;
const MAX_CHARACTERS = 20_000;

const isTensor = (value) =>
  [tf.Tensor, tf.SparseTensor, tf.RaggedTensor, tf.NamedTensor].some((kind) => value instanceof kind);

function inspect(value, depth = 0) {
  if (typeof value === 'string') return depth ? JSON.stringify(value) : value;
  if (typeof value === 'function') return `[function ${value.name}]`;
  if (Object(value) !== value || isTensor(value)) return String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (value instanceof Promise) return 'Promise (await it)';
  if (value instanceof Table) return `Table of ${value.rowCount} rows ${inspect(value.types, depth)}`;
  if (depth > 3) return '…';
  const isList = Symbol.iterator in value;
  const items = [];
  for (const item of isList ? value : Object.entries(value)) {
    if (
      items.push(isList ? inspect(item, depth + 1) : `${item[0]}: ${inspect(item[1], depth + 1)}`) > MAX_ITEMS
    ) {
      items[MAX_ITEMS] = '…';
      break;
    }
  }
  const kind = value.constructor?.name ?? 'Object';
  const prefix = ['Object', 'Array'].includes(kind) ? '' : `${kind} `;
  return prefix + (isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`);
}

/** The output for the arguments of one `console.log`. */
export function textOutput(...values) {
  const text = values.map((value) => inspect(value)).join(' ');
  return { text: text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text };
}

/** The outputs for a cell's last value. An array or a plain object that holds tensors shows each member. */
export async function outputsOf(value) {
  if (value === undefined) return [];
  if (isTensor(value)) return [{ html: await value.toHTML() }];
  const members = Array.isArray(value) || value?.constructor === Object ? Object.entries(value) : [];
  if (members.length > MAX_ITEMS || !members.some(([, member]) => isTensor(member)))
    return [textOutput(value)];
  const output = async ([label, member]) => ({
    label,
    ...(isTensor(member) ? { html: await member.toHTML() } : textOutput(member)),
  });
  return Promise.all(members.map(output));
}
