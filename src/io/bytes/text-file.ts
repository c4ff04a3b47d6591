/** Opens a CSV or JSON file, or its text. */
import { invalid, show } from '../../engine/basics/errors.js';
import { recognize } from './signature.js';
import { contentsOf, open, type Source } from './source.js';
import type { TextOptions } from './text.js';

/** What a reader of text expects. */
interface TextFormat {
  /** As in "expected a CSV file". */
  readonly name: string;
  /** What `recognize` says of it, if it knows it. */
  readonly advice?: string;
}

const ADDRESS = /^(https?:\/\/\S+|[^\n\r,;\t]+\.(csv|tsv|txt|json|jsonl|ndjson)(\.gz|\.zst)?)$/i;

/** A file of text, and what is known of it as it is read. `limit` bounds its bytes, packed and unpacked. */
export function openText(source: Source | string, format: TextFormat, limit: number, encoding?: string) {
  const isText = typeof source === 'string';
  if (isText && source.length < 4096 && ADDRESS.test(source)) {
    throw invalid(
      `a string is the text of the file, got ${show(source)}. Pass await fetch(url), or in Node await openAsBlob(path).`,
    );
  }
  const file = open(isText ? new TextEncoder().encode(source) : source);
  const notes: string[] = [];
  let [packedBytes, decodedBytes] = [0, 0];
  const onPacked = (count: number): void => {
    packedBytes += count;
  };
  const decoding: TextOptions = {
    encoding: isText ? 'utf-8' : encoding,
    onStart(start) {
      const found = recognize(start);
      if (found && found !== format.advice) throw invalid(`expected ${format.name}, but this is ${found}.`);
    },
    onBytes(count) {
      decodedBytes += count;
    },
    onNote: (note) => notes.push(note),
  };
  return {
    chunks: contentsOf(file, limit, onPacked),
    decoding,
    /** `rows` with how far the file has been read, and with the notes on its text before their own. */
    withProgress: <Rows extends { readonly notes?: readonly string[] }>(rows: Rows) => ({
      ...rows,
      bytesRead: packedBytes || decodedBytes,
      totalBytes: file.size,
      notes: [...notes, ...(rows.notes ?? [])],
    }),
  };
}
