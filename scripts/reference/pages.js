/** The files that are made from the source: the API reference, and the snapshot of the public types. */
import { publicApi } from './declarations.js';

/** The sections of the core's reference, and the sources that belong to each. The first match counts. */
const SECTIONS = [
  ['Backends and memory', /^src\/engine\//],
  ['Creation', /^src\/ops\/(creation|random)\//],
  ['Gradients', /^src\/(tools\/autodiff\/|ops\/math\/stop-gradient)/],
  ['Reductions', /^src\/ops\/(math\/(reduction|statistics)|order\/quantile)/],
  ['Scans', /^src\/ops\/(math\/cumulative|scans\/)/],
  ['Elementwise', /^src\/ops\/math\//],
  ['Shape', /^src\/ops\/(shapes\/|indexing\/pad|editing\/repeat)/],
  ['Indexing', /^src\/(ops\/(indexing|editing)|kinds\/(named|variable))\//],
  ['Order and sets', /^src\/ops\/order\//],
  ['Products', /^src\/ops\/linalg\//],
  ['Linear algebra', /^src\/ops\/(solvers\/|decompositions\/|linalg\.ts)/],
  ['Signals', /^src\/ops\/(spectral\/|series\/|signal\.ts)/],
  ['Convolution and pooling', /^src\/ops\/convolution\//],
  ['Sparse and ragged', /^src\/kinds\/(sparse|ragged)\//],
  ['Printing and debugging', /^src\/tools\/(display|debug|inspect)\//],
  ['Images', /^src\/ops\/(image|browser)\//],
  ['Own kernels', /^src\/tools\/kernel\//],
  ['For code from TensorFlow.js', /^src\/ops\/compat\//],
];
const KINDS = { class: 'Classes', type: 'Types', unexported: 'Types that are named but not exported' };

const sectionOf = ({ kind, path }) =>
  KINDS[kind] ?? SECTIONS.find(([, pattern]) => pattern.test(path))?.[0] ?? 'Functions';

const code = (signatures) => signatures.map((signature) => `\`${signature}\``).join(', ');
const bullet = ({ signatures, doc }) => `- ${code(signatures)}${doc && `  \n  ${doc}`}`;

function itemText(item, functions) {
  const { kind, signatures, doc, members } = item;
  if (kind !== 'class')
    return [bullet(item), ...members.map((m) => bullet(m).replace(/^/gm, '  '))].join('\n');
  const isFunctionToo = ({ source }) => functions.has(source);
  const borrowed = members.filter(isFunctionToo).map((member) => member.name);
  const lifted = members.filter((member) => member.lifted);
  return [
    `### ${signatures[0].replace('class ', '')}\n\n${doc}\n`,
    ...signatures.slice(1).map((signature) => `- ${code([signature])}`),
    ...members.filter((member) => !isFunctionToo(member) && !member.lifted).map(bullet),
    ...(lifted.length
      ? [bullet({ signatures: lifted.flatMap((member) => member.signatures), doc: lifted[0].doc })]
      : []),
    borrowed.length
      ? `\nThese functions are methods too, without their first argument: ${code(borrowed.sort())}.\n`
      : '',
  ].join('\n');
}

function referencePage({ entry, items }, entries) {
  const functions = new Set(items.filter(({ kind }) => kind === 'function').map(({ source }) => source));
  const titles = [...SECTIONS.map(([title]) => title), 'Functions', ...Object.values(KINDS)];
  const sections = titles.flatMap((title) => {
    const listed = items.filter((item) => sectionOf(item) === title);
    const text = listed.map((item) => itemText(item, functions)).join('\n');
    return listed.length ? [`## ${title}\n\n${text.trim()}\n`] : [];
  });
  const others = entries.filter((other) => other !== entry).map((other) => `[${other}](${fileOf(other)})`);
  const origin = `\`npm run reference\` makes this page from the doc comments. Other entries: ${others.join(', ')}.`;
  return [`# \`${entry}\`\n`, `${origin}\n`, ...sections].join('\n');
}

const fileOf = (entry) => `${entry.split('/')[1] ?? 'core'}.md`;

function snapshot({ entry, items }) {
  const lines = items.flatMap(({ kind, signatures, members }) => [
    ...signatures.map((signature) => (kind === 'unexported' ? `(not exported) ${signature}` : signature)),
    ...members.flatMap((member) => member.signatures.map((signature) => `  ${signature}`)).sort(),
  ]);
  return `# ${entry}\n${lines.join('\n')}\n`;
}

/** The API, and the text of each generated file by its path. */
export function generate() {
  const api = publicApi();
  const entries = api.map(({ entry }) => entry);
  const files = {
    ...Object.fromEntries(
      api.map((each) => [`docs/api/${fileOf(each.entry)}`, referencePage(each, entries)]),
    ),
    'test/package/public-types.txt': api.map(snapshot).join('\n'),
  };
  return { api, files };
}
