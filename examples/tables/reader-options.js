/** A reader's options as a user types them, and as its messages suggest them. */
import JSON5 from 'json5';

const TEXT = String.raw`'[^'\n]*'`;
const LIST = String.raw`\[[^\]\n]*\]`;
const TYPES = String.raw`types: \{('.*?'): '\w+'\}(?:[^.]*?, or '(text)')?`;
const NAMES =
  'decimal|encoding|header|skipLines|skipFooter|missing|dayFirst|padRows|keepEmptyRows|quote|delimiter|sheet|columns';
const OTHERS = String.raw`(${NAMES}): (${TEXT}|${LIST}|\d+|true|false)(?: or (${TEXT}|false))?`;
const SUGGESTION = new RegExp(String.raw`\b(?:${TYPES}|${OTHERS})`, 'g');

/** The options in text such as `decimal: ',', skipLines: 2`, with or without braces around it. */
export function parseOptions(text) {
  try {
    return JSON5.parse(/^\s*\{/.test(text) ? text : `{${text}}`);
  } catch {
    throw new Error(`Write the reader's options like decimal: ',', skipLines: 2. Got: ${text}`);
  }
}

/** The inverse of `parseOptions`. */
export function writeOptions(options) {
  const write = (value) => {
    if (Array.isArray(value)) return `[${value.map(write).join(', ')}]`;
    return Object(value) === value ? `{${writeOptions(value)}}` : JSON5.stringify(value);
  };
  return Object.entries(options)
    .map(([name, value]) => `${/^[a-z_]\w*$/i.test(name) ? name : write(name)}: ${write(value)}`)
    .join(', ');
}

/** `options` with a suggestion applied. Types, missing cells and lines to skip add to those already there. */
export function withSuggestion(options, suggestion) {
  const [[name, value]] = Object.entries(suggestion);
  const before = options[name];
  if (name === 'types') return { ...options, types: { ...before, ...value } };
  if (name === 'columns' || !Array.isArray(value)) return { ...options, ...suggestion };
  const earlier = typeof before === 'number' ? Array.from({ length: before }, (_, i) => i + 1) : before;
  return { ...options, [name]: [...new Set([earlier ?? [], value].flat())] };
}

/** The options that a reader's error or note offers, each as an object of one option. */
export function suggestionsIn(message) {
  const texts = [...message.matchAll(SUGGESTION)].flatMap(
    ([whole, column, otherType, name, value, other]) => {
      if (column) return [/^.*?'\}/.exec(whole)[0], ...(otherType ? [`types: {${column}: 'text'}`] : [])];
      return [value, other].filter(Boolean).map((each) => `${name}: ${each}`);
    },
  );
  const line = /\bline (\d+)/.exec(message)?.[1];
  if (line && /skipLines to drop the line|belongs to no column|there is no cell/.test(message))
    texts.push(`skipLines: [${line}]`);
  return [...new Set(texts)].flatMap((text) => {
    // A message shortens a long name or list, and leaves a quote in one as it is.
    try {
      return text.includes('…') ? [] : [parseOptions(text)];
    } catch {
      return [];
    }
  });
}
