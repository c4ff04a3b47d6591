/** Reads the public API out of the source, with the compiler: each export's signatures and doc comment. */
import { relative } from 'node:path';
import ts from 'typescript';
import manifest from '../../package.json' with { type: 'json' };

const { SymbolFlags, TypeFormatFlags, ModifierFlags } = ts;
const FORMAT = TypeFormatFlags.NoTruncation | TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

const { options, fileNames } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  ts.sys,
  '.',
);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/** The default type argument of a tensor, which the compiler spells out. */
const EVERY_RANK = /<'R0'( \| 'R\d')+>/g;

const resolve = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const pathOf = (declaration) => relative('.', declaration.getSourceFile().fileName);
const docOf = (symbol) =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\s*\n\s*/g, ' ');
const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
const tidy = (text) =>
  text
    .replaceAll('"', "'")
    .replaceAll(' | undefined', (all, at) => (isOptional(text, at) ? '' : all))
    .replaceAll(EVERY_RANK, '')
    .replace(/<'(R\d)'>/g, '<Rank.$1>');

/** Whether the type that ends at `end` belongs to a parameter or property marked `?`. */
function isOptional(text, end) {
  for (let at = end - 1, depth = 0; at > 0; at--) {
    if (')]}'.includes(text[at])) depth++;
    else if ('([{'.includes(text[at]) && depth-- === 0) return false;
    else if (text[at] === ':' && depth === 0) return text[at - 1] === '?';
  }
  return false;
}

const isHidden = (declaration) =>
  ts.getCombinedModifierFlags(declaration) & (ModifierFlags.Private | ModifierFlags.Protected) ||
  declaration.name?.kind === ts.SyntaxKind.PrivateIdentifier ||
  /@internal/.test(declaration.getFullText().slice(0, declaration.getLeadingTriviaWidth()));

/** A function's signatures, or a value's type. */
function signaturesOf(symbol, name) {
  const type = checker.getTypeOfSymbol(symbol);
  const mark = symbol.flags & SymbolFlags.Optional ? '?' : '';
  const calls = type.getCallSignatures();
  if (calls.length === 0) return [tidy(`${name}${mark}: ${checker.typeToString(type, undefined, FORMAT)}`)];
  return calls.map((call) => tidy(name + mark + checker.signatureToString(call, undefined, FORMAT)));
}

function membersOf(type, prefix = '') {
  return checker
    .getPropertiesOfType(type)
    .filter(({ name, declarations }) => name !== 'prototype' && !declarations?.some(isHidden))
    .map((member) => {
      const [root] = checker.getRootSymbols(member);
      // The methods that a named tensor lifts from a list of dense ops have no declaration.
      if (!root.declarations)
        return {
          name: member.name,
          signatures: signaturesOf(member, member.name),
          doc: 'As for a dense tensor.',
          lifted: true,
        };
      const [declaration] = root.declarations;
      const name = member.name.startsWith('__@') ? declaration.name.getText() : member.name;
      // A method made from a function has the function's declaration.
      const source = ts.isShorthandPropertyAssignment(declaration)
        ? resolve(checker.getShorthandAssignmentValueSymbol(declaration))
        : resolve(root);
      const fixed =
        ts.getCombinedModifierFlags(declaration) & ModifierFlags.Readonly ||
        (root.flags & SymbolFlags.Accessor) === SymbolFlags.GetAccessor;
      const signatures = signaturesOf(member, `${prefix}${fixed ? 'readonly ' : ''}${name}`);
      return { name, signatures, doc: docOf(member) || docOf(source), source };
    });
}

function describe(symbol, name) {
  const [declaration] = symbol.declarations;
  const base = { name, doc: docOf(symbol), path: pathOf(declaration), source: symbol, members: [] };
  if (symbol.flags & SymbolFlags.TypeAlias) {
    const text = print(declaration).replace(/^export |;$/g, '');
    return { ...base, kind: 'type', signatures: [text.replace(/\s+/g, ' ')] };
  }
  if (!(symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface)))
    return { ...base, kind: 'function', signatures: signaturesOf(symbol, name) };
  const instance = checker.getDeclaredTypeOfSymbol(symbol);
  const heading = checker.typeToString(instance, undefined, FORMAT);
  if (!(symbol.flags & SymbolFlags.Class)) {
    const calls = instance
      .getCallSignatures()
      .map((call) => tidy(checker.signatureToString(call, undefined, FORMAT)));
    return {
      ...base,
      kind: 'type',
      signatures: [`interface ${heading}`, ...calls],
      members: membersOf(instance),
    };
  }
  const statics = checker.getTypeOfSymbol(symbol);
  const constructors = statics
    .getConstructSignatures()
    .filter((call) => !call.declaration || !isHidden(call.declaration))
    .map((call) => tidy(`new ${name}${checker.signatureToString(call, undefined, FORMAT)}`));
  const members = [...membersOf(statics, 'static '), ...membersOf(instance)];
  const parent = checker
    .getBaseTypes(instance)
    .find((type) => type.symbol?.flags & SymbolFlags.Class)?.symbol;
  return { ...base, kind: 'class', signatures: [`class ${heading}`, ...constructors], members, parent };
}

function exportsOf(module, prefix = '') {
  return checker.getExportsOfModule(module).flatMap((exported) => {
    const [symbol, name] = [resolve(exported), prefix + exported.name];
    return symbol.flags & SymbolFlags.ValueModule ? exportsOf(symbol, `${name}.`) : [describe(symbol, name)];
  });
}

/** Every named type that some source file exports to another. */
const namedTypes = new Map(
  program
    .getSourceFiles()
    .filter((file) => pathOf(file).startsWith('src/'))
    .flatMap((file) => file.statements)
    .filter(
      (node) =>
        ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node),
    )
    .map((node) => [checker.getSymbolAtLocation(node.name), node.name.text]),
);

/** The types that `items` name without exporting them. A change to one breaks users all the same. */
function typesBehind(items, exported) {
  const found = new Map();
  const queue = [...items];
  for (const { signatures, members, path } of queue) {
    const text = [...signatures, ...members.flatMap((member) => member.signatures)].join('\n');
    // Type parameters follow the name that starts a signature. Elsewhere angle brackets hold arguments.
    const parameters = [...text.matchAll(/^[\w. ]+<([^(\n]*?)>(?=\(| =| extends|$)/gm)].flatMap(
      ([, list]) => list.match(/(?<=^|, )\w+/g) ?? [],
    );
    for (const [word] of text.matchAll(/\b[A-Z]\w+/g)) {
      if (parameters.includes(word)) continue;
      const candidates = [...namedTypes].filter(([, name]) => name === word).map(([symbol]) => symbol);
      // Of two types with one name, the one nearer in the tree of files is meant.
      const symbol = candidates.sort((a, b) => nearness(b, path) - nearness(a, path))[0];
      if (!symbol || candidates.some((each) => exported.has(each)) || found.has(symbol)) continue;
      found.set(symbol, { ...describe(symbol, word), kind: 'unexported' });
      queue.push(found.get(symbol));
    }
  }
  return [...found.values()];
}

function nearness(symbol, path) {
  const other = pathOf(symbol.declarations[0]);
  return [...`${path}\n`].findIndex((letter, i) => letter !== other[i]);
}

/** A class whose parent is public too lists only what it adds or changes. */
function withoutInherited(item, items) {
  const parent = items.find(({ source }) => source === item.parent);
  if (!parent) return item;
  const inherited = new Set(parent.members.map(({ signatures }) => signatures.join()));
  return {
    ...item,
    signatures: item.signatures.with(0, `${item.signatures[0]} extends ${parent.name}`),
    members: item.members.filter(({ signatures }) => !inherited.has(signatures.join())),
  };
}

/** For each entry of the package, its name and what it declares, in alphabetical order. */
export function publicApi() {
  // `tensorweft/core` has the names of `tensorweft`, which a test checks.
  const entries = Object.keys(manifest.exports)
    .filter((path) => path !== './core')
    .map((path) => {
      const file = program.getSourceFile(`src/${path}/index.ts`);
      return { entry: manifest.name + path.slice(1), items: exportsOf(checker.getSymbolAtLocation(file)) };
    });
  const exported = new Set(entries.flatMap(({ items }) => items.map(({ source }) => source)));
  const byName = (a, b) => a.name.localeCompare(b.name, 'en');
  return entries.map(({ entry, items }) => ({
    entry,
    items: [...items.map((item) => withoutInherited(item, items)), ...typesBehind(items, exported)].sort(
      byName,
    ),
  }));
}
