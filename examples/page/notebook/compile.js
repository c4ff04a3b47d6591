/** Turns a cell into a function that shares its top-level names and returns its last value. Lines keep their numbers. */
import { parse } from 'acorn';

const SOURCE_NAME = 'notebook-cell';
/** `new Function` puts two lines above the body. */
const LINES_ABOVE = 2;

function namesIn(node) {
  if (!node) return [];
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'Property') return namesIn(node.value);
  const { declarations, specifiers, properties, elements, id, local, left, argument } = node;
  return (declarations ?? specifiers ?? properties ?? elements ?? [id ?? local ?? left ?? argument]).flatMap(
    namesIn,
  );
}

/** An import as a declaration, so that examples from the docs can be pasted in. */
function declarationOf({ source, specifiers }) {
  const library = `$library(${source.raw})`;
  const declarations = specifiers.map(({ type, local, imported }) => {
    if (type === 'ImportNamespaceSpecifier') return `const ${local.name} = ${library};`;
    return `const ${local.name} = $library(${source.raw}, '${imported?.name ?? 'default'}');`;
  });
  return declarations.join(' ') || `${library};`;
}

/**
 * Returns `async (scope, library)`, which resolves to the cell's last value in a list, or an empty one.
 * A syntax error has its line in `loc`.
 */
export function compile(code, cellId) {
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  let text = code;
  for (const statement of body.toReversed()) {
    const { type, start, end, expression } = statement;
    let replacement;
    if (type === 'ImportDeclaration')
      replacement = declarationOf(statement) + code.slice(start, end).replace(/[^\n]/g, '');
    else if (expression && statement === body.at(-1))
      replacement = `;return [(${code.slice(start, end).replace(/;$/, '')}\n)];`;
    else if (type.startsWith('Export'))
      throw new SyntaxError('Leave out export: cells share their names without it.');
    if (replacement) text = text.slice(0, start) + replacement + text.slice(end);
  }
  // Accessors, so that a later cell can assign to a `let`, and functions from this cell see it.
  const accessors = body
    .filter(({ type }) => type.endsWith('Declaration'))
    .flatMap(namesIn)
    .map((name) => `get ${name}() { return ${name}; }, set ${name}($value) { ${name} = $value; }`);
  const share = `Object.defineProperties($scope, Object.getOwnPropertyDescriptors({ ${accessors.join(', ')} }));`;
  return new Function(
    '$scope',
    '$library',
    `with ($scope) return (async () => { 'use strict'; ${share} ${text}\n;return []; })();\n//# sourceURL=${SOURCE_NAME}-${cellId}`,
  );
}

/** The line of the cell at which `error` was thrown, if it says. */
export function lineOf(error, cellId) {
  const line = new RegExp(`${SOURCE_NAME}-${cellId}:(\\d+)`).exec(error?.stack)?.[1];
  return line ? line - LINES_ABOVE : error?.loc?.line;
}
