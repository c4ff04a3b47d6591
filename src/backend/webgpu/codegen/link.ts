/**
 * Makes the final text of a shader from the generated prelude and the algorithm's files. Software adapters run
 * dead branches and never unroll, so what the prelude's constants decide is decided here, in the text:
 *
 * - `if (FLAG) { … } else { … }` on a boolean constant keeps one branch;
 * - `for (var k = 0u; k < COUNT; k++) { … }` on an integer constant is unrolled;
 * - a declaration that `main` cannot reach goes, and so may refer to things that this shader lacks.
 */

/** The position after the brace that closes the one at `open`. */
function blockEnd(text: string, open: number): number {
  let at = open;
  for (let depth = 0; at === open || depth > 0; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}') depth--;
  }
  return at;
}

function specialise(source: string, constants: ReadonlyMap<string, string>): string {
  const pattern = /if \(([A-Z_]+)\) \{|for \(var k = 0u; k < ([A-Z_]+); k\+\+\) \{/g;
  let text = source;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const value = constants.get(match[1] ?? match[2]);
    if (value === undefined) continue;
    const open = pattern.lastIndex - 1;
    let end = blockEnd(text, open);
    let body = text.slice(open, end);
    if (match[2]) {
      body = Array.from(
        { length: Number.parseInt(value, 10) },
        (_, k) => `{ const k = ${k}u;${body.slice(1)}`,
      ).join('\n  ');
    } else {
      const otherwise = text.startsWith(' else {', end) ? text.slice(end + 6, blockEnd(text, end + 6)) : '';
      if (otherwise) end += otherwise.length + 6;
      if (value === 'false') body = otherwise;
    }
    text = text.slice(0, match.index) + body + text.slice(end);
    pattern.lastIndex = match.index;
  }
  return text;
}

/** Joins `sources`, whose top-level declarations each start a line. */
export function link(sources: readonly string[]): string {
  const text = sources.join('\n').replace(/ *\/\/.*/g, '');
  const constants = new Map(
    [...text.matchAll(/^const ([A-Z_]+) = (true|false|\d+u);/gm)].map((m) => [m[1], m[2]]),
  );
  const declarations = new Map<string, string>();
  for (const declaration of text.split(/^(?=fn |struct |alias |const |var<|@)/m)) {
    const name = /(?:fn|struct|alias|const|var<[^>]*>) (\w+)/.exec(declaration)?.[1];
    if (name)
      declarations.set(
        name,
        specialise(declaration, constants)
          .trim()
          .replace(/\n\s*\n/g, '\n'),
      );
  }
  const reached = new Set(['main']);
  for (const name of reached) {
    for (const [word] of declarations.get(name)?.matchAll(/(?<![.\w])[A-Za-z]\w*/g) ?? []) {
      if (declarations.has(word)) reached.add(word);
    }
  }
  return [...declarations]
    .flatMap(([name, declaration]) => (reached.has(name) ? [declaration] : []))
    .join('\n\n');
}
