/**
 * Makes the final text of a shader from the generated prelude and the algorithm's files. Software adapters run
 * dead branches and never unroll, so what the prelude's constants decide is decided here, in the text:
 *
 * - `@if (FLAG) { … } else { … }`, or with `!FLAG`, on a boolean constant keeps one branch;
 * - `@unroll for (var k = 0u; k < COUNT; k++) { … }` on an integer constant is written out;
 * - a declaration that `main` cannot reach goes, and so may refer to things that this shader lacks.
 *
 * Any other directive, or one of another form, is an error.
 */
import { show } from '../../../basics/errors.js';
import { upTo } from '../../../basics/shape.js';

const DIRECTIVE = /@(?!(?:group|binding|compute|workgroup_size|builtin)\b)/;
const BRANCH = /^@if\s*\(\s*(!?)\s*(\w+)\s*\)\s*\{/;
const LOOP = /^@unroll\s+for\s*\(\s*var\s+(\w+)\s*=\s*0u\s*;\s*\1\s*<\s*(\w+)\s*;\s*\1\s*\+\+\s*\)\s*\{/;

const refuse = (text: string, why: string): Error =>
  new Error(`tensorweft has a bug: cannot link ${show(text.split('\n')[0])}, as ${why}.`);

/** The block that starts at the brace before `from`, and the text after it. */
function takeBlock(text: string, from: number): [block: string, rest: string] {
  let at = from;
  for (let depth = 1; depth > 0; at++) {
    if (at === text.length) throw refuse(text, 'its block does not end');
    if (text[at] === '{') depth++;
    else if (text[at] === '}') depth--;
  }
  return [text.slice(from - 1, at), text.slice(at)];
}

/** `text` with the directive at its start carried out. */
function expand(text: string, constants: ReadonlyMap<string, string>): string {
  const [branch, loop] = [BRANCH.exec(text), LOOP.exec(text)];
  const match = branch ?? loop;
  if (!match) throw refuse(text, 'that is no known directive');
  const value = constants.get(match[2]);
  if (!value || value.endsWith('u') !== !!loop)
    throw refuse(text, `${match[2]} is no ${loop ? 'count' : 'flag'}`);
  const [body, rest] = takeBlock(text, match[0].length);
  if (loop) {
    const copies = upTo(Number.parseInt(value, 10)).map(
      (k) => `{ const ${match[1]} = ${k}u;${body.slice(1)}`,
    );
    return copies.join('\n  ') + rest;
  }
  const other = /^\s*else\s*(\{?)/.exec(rest);
  if (other && !other[1]) throw refuse(text, 'its else has no block');
  const [otherwise, after] = other ? takeBlock(rest, other[0].length) : ['', rest];
  return ((value === 'true') !== !!match[1] ? body : otherwise) + after;
}

function specialise(source: string, constants: ReadonlyMap<string, string>): string {
  let done = '';
  let text = source;
  for (let at = text.search(DIRECTIVE); at >= 0; at = text.search(DIRECTIVE)) {
    done += text.slice(0, at);
    text = expand(text.slice(at), constants);
  }
  return (done + text).trim().replace(/\n\s*\n/g, '\n');
}

/** Joins `sources`, whose top-level declarations each start a line. */
export function link(sources: readonly string[]): string {
  const text = sources.join('\n').replace(/ *\/\/.*/g, '');
  const constants = new Map(
    [...text.matchAll(/^const (\w+) = (true|false|\d+u);/gm)].map((m) => [m[1], m[2]]),
  );
  const declarations = new Map<string, string>();
  for (const declaration of text.split(/^(?=fn |struct |alias |const |var<|@)/m)) {
    const name = /(?:fn|struct|alias|const|var<[^>]*>) (\w+)/.exec(declaration)?.[1];
    if (!name) continue;
    if (declarations.has(name) && declarations.get(name) !== declaration)
      throw refuse(declaration, 'it is declared twice');
    declarations.set(name, declaration);
  }
  const reached = new Set(['main']);
  for (const name of reached) {
    const special = specialise(declarations.get(name) as string, constants);
    declarations.set(name, special);
    for (const [word] of special.matchAll(/(?<![.\w])[A-Za-z]\w*/g))
      if (declarations.has(word)) reached.add(word);
  }
  return [...declarations]
    .flatMap(([name, declaration]) => (reached.has(name) ? [declaration] : []))
    .join('\n\n');
}
