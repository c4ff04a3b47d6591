/** Turns bytes into blocks of whole lines, whatever their encoding and line ends. */
import { invalid, show, showBytes } from '../../engine/basics/errors.js';
import { hasMagic, joinBytes } from './binary.js';
import type { Chunks } from './compression.js';

/** Whole lines, each ended by `\n`. */
export interface TextBlock {
  readonly text: string;
  /** The number of the first, counted from 1. */
  readonly line: number;
}

/** How a file's text is to be decoded, and who hears of it. */
export interface TextOptions {
  /** For a file with no byte-order mark. Without it, the file is UTF-8 or else Windows-1252. */
  readonly encoding?: string;
  /** Sees the file's first bytes, and may refuse it. */
  readonly onStart?: (bytes: Uint8Array) => void;
  /** Told the length of each piece that is decoded. */
  readonly onBytes?: (count: number) => void;
  /** Told what was guessed. */
  readonly onNote?: (note: string) => void;
}

/** The longest line, and the longest row of a CSV. A file with no line ends would otherwise be held whole. */
export const MAX_LINE_LENGTH = 2 ** 24;
/** Pieces grow from the first to the second. Short ones start a stream soon, but V8's collector copies them. */
const [FIRST_PIECE_BYTES, PIECE_BYTES] = [2 ** 16, 2 ** 20];
const NEWLINE = 10;

/** The number of `\n` in `text`. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Pieces that end with a line if they can, and depend only on the bytes, so that no guess depends on how a stream was cut. */
async function* evenPieces(chunks: Chunks): AsyncGenerator<[bytes: Uint8Array, isLast: boolean]> {
  let held: Uint8Array[] = [];
  let [heldBytes, size] = [0, FIRST_PIECE_BYTES];
  for await (const chunk of chunks) {
    let bytes = chunk;
    if (heldBytes + chunk.length >= size) {
      // TextDecoder takes no shared memory.
      if (heldBytes || !(chunk.buffer instanceof ArrayBuffer)) bytes = joinBytes([...held, chunk]);
      [held, heldBytes] = [[], 0];
      for (; bytes.length >= size; size = Math.min(2 * size, PIECE_BYTES)) {
        const last = bytes.lastIndexOf(NEWLINE, size - 1);
        const end = last < size / 2 ? size : last + 1;
        yield [bytes.subarray(0, end), false];
        bytes = bytes.subarray(end);
      }
    }
    held.push(bytes.slice());
    heldBytes += bytes.length;
  }
  yield [joinBytes(held), true];
}

type Decode = (bytes: Uint8Array, isLast: boolean, line: number) => string;

function decoderOf(encoding: string): Decode {
  try {
    const decoder = new TextDecoder(encoding);
    // Outside streaming mode, some versions of Node take Windows-1252 for Latin-1 and lose the euro sign.
    return (bytes, isLast) => decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
  } catch {
    throw invalid(
      `encoding must be a label that TextDecoder knows, such as 'windows-1252', got ${show(encoding)}.`,
    );
  }
}

/** Where the last character starts, if the next piece may hold more of it. */
function endOfWholeCharacters(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3 && bytes[at] >= 0x80; at--)
    if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** Names the position `at` of a text that starts on `line`. */
function place(text: string, at: number, line: number): string {
  const before = text.slice(0, at).split(/\r\n?|\n/);
  const near = before[before.length - 1].slice(-12) + text.slice(at, at + 12).split(/[\r\n]/)[0];
  return `line ${line + before.length - 1} (near ${show(near)})`;
}

/** Decodes UTF-8, or Windows-1252 if it is not that. A file with signs of both, or of neither, is refused. */
function guessingDecoder(onNote: TextOptions['onNote']): Decode {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const western = decoderOf('windows-1252');
  let rest: Uint8Array = new Uint8Array(0);
  let isUtf8 = false;
  let firstStray: string | undefined;
  return (piece, isLast, line) => {
    const joined = rest.length ? joinBytes([rest, piece]) : piece;
    const bytes = joined.subarray(0, isLast ? joined.length : endOfWholeCharacters(joined));
    rest = joined.slice(bytes.length);
    let text: string;
    let isOtherScript = false;
    try {
      text = strict.decode(bytes);
      isUtf8 ||= text.length < bytes.length;
    } catch {
      const lossy = new TextDecoder().decode(bytes);
      isUtf8 ||= /[\u0080-\ufffc]/.test(lossy);
      text = western(bytes, false, line);
      // Western words have an accent here and there. Other scripts turn into runs of them.
      isOtherScript = /[\u0080-\uffff]{4}/.test(text);
      if (!firstStray) {
        firstStray = place(lossy, lossy.indexOf('\ufffd'), line);
        onNote?.(
          `${firstStray} is not UTF-8, so the file was read as Windows-1252. The option encoding overrides that.`,
        );
      }
    }
    if (!firstStray || !(isUtf8 || isOtherScript)) return text;
    throw invalid(
      `${firstStray} is not UTF-8, and the file does not look like Windows-1252 either. Pass its encoding, such as ` +
        "encoding: 'windows-1251' or 'shift_jis'; encoding: 'utf-8' replaces the stray bytes.",
    );
  };
}

/** The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray. */
function evidentEncoding(bytes: Uint8Array): string | undefined {
  if (hasMagic(bytes, '\xff\xfe\0\0') || hasMagic(bytes, '\0\0\xfe\xff')) {
    throw invalid('the file is UTF-32, which TextDecoder cannot read. Save it as UTF-8.');
  }
  if (hasMagic(bytes, '\xef\xbb\xbf')) return 'utf-8';
  if (hasMagic(bytes, '\xff\xfe') || (bytes[0] && bytes[1] === 0 && bytes[3] === 0)) return 'utf-16le';
  if (hasMagic(bytes, '\xfe\xff') || (bytes[1] && bytes[0] === 0 && bytes[2] === 0)) return 'utf-16be';
  return undefined;
}

/** The text of a file in pieces, with `\n` for every line end, and also at the very end. A piece may start inside its `line`. */
export async function* textPieces(chunks: Chunks, options: TextOptions): AsyncGenerator<TextBlock> {
  let decode: Decode | undefined;
  let endedInReturn = false;
  let isLineOpen = false;
  let line = 1;
  for await (const [bytes, isLast] of evenPieces(chunks)) {
    if (!decode) {
      options.onStart?.(bytes);
      const encoding = evidentEncoding(bytes) ?? options.encoding;
      decode = encoding === undefined ? guessingDecoder(options.onNote) : decoderOf(encoding);
    }
    const raw = decode(bytes, isLast, line);
    options.onBytes?.(bytes.length);
    let text: string = endedInReturn && raw[0] === '\n' ? raw.slice(1) : raw;
    if (text.includes('\r')) text = text.split('\r\n').join('\n').replaceAll('\r', '\n');
    endedInReturn = raw.endsWith('\r');
    if (text) isLineOpen = !text.endsWith('\n');
    if (isLast && isLineOpen) text += '\n';
    yield { text, line };
    line += countLines(text);
  }
}

/** The text of a file, in blocks of whole lines. */
export async function* textBlocks(chunks: Chunks, options: TextOptions): AsyncGenerator<TextBlock> {
  let unfinished = '';
  for await (const { text, line } of textPieces(chunks, options)) {
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) {
      yield { text: unfinished + text.slice(0, end), line };
      unfinished = '';
    }
    unfinished += text.slice(end);
    if (unfinished.length > MAX_LINE_LENGTH) {
      throw invalid(
        `line ${line} is longer than the limit of ${showBytes(MAX_LINE_LENGTH)}. Is this a text file?`,
      );
    }
  }
}
