/** What the build does to the sources besides bundling them. */

/** Comments in the shaders are for readers of the source, and would be a quarter of their size. */
export const stripWgsl = {
  name: 'strip-wgsl',
  apply: 'build',
  transform(code, id) {
    if (!id.endsWith('.wgsl?raw')) return undefined;
    const source = JSON.parse(code.replace(/^export default /, '').replace(/;?\s*$/, ''));
    const stripped = source.replace(/ *\/\/.*/g, '').replace(/\n\s*\n/g, '\n');
    return { code: `export default ${JSON.stringify(stripped)}`, map: null };
  },
};

/** Where each call in `node` starts that runs when the module is loaded. */
function callsIn(node) {
  if (!node || typeof node !== 'object' || /Function|Class/.test(node.type)) return [];
  const own = node.type === 'CallExpression' || node.type === 'NewExpression' ? [node.start] : [];
  return [...own, ...Object.values(node).flatMap(callsIn)];
}

/**
 * An op is a constant made by a call, which an app's bundler would keep for fear of its side effects. No call that makes a
 * top-level constant has any, and this says so.
 */
export const markPureCalls = {
  name: 'mark-pure-calls',
  apply: 'build',
  enforce: 'post',
  transform(code, id) {
    if (!id.endsWith('.ts')) return undefined;
    const starts = this.parse(code)
      .body.map((statement) => statement.declaration ?? statement)
      .filter(({ type }) => type === 'VariableDeclaration')
      .flatMap(callsIn);
    const marked = [...new Set(starts)]
      .sort((a, b) => b - a)
      .reduce((text, at) => `${text.slice(0, at)}/* @__PURE__ */ ${text.slice(at)}`, code);
    return { code: marked, map: null };
  },
};

/** Adds files to the build: a text for each path. */
export const addFiles = (files) => ({
  name: 'add-files',
  apply: 'build',
  generateBundle() {
    for (const [fileName, text] of Object.entries(files))
      this.emitFile({ type: 'asset', fileName, source: `${text}\n` });
  },
});

/** Has a CommonJS build load the packages that match `patterns` with `require`, as Jest cannot run `import()`. They still load late. */
export const requireLate = (patterns) => ({
  name: 'require-late',
  apply: 'build',
  renderChunk: (code) =>
    code.replace(/\bimport\("([^"]+)"\)/g, (call, name) =>
      patterns.some((pattern) => pattern.test(name))
        ? `Promise.resolve().then(() => require("${name}")).then((exported) => ({ default: exported, ...exported }))`
        : call,
    ),
});
