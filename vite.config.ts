/** Builds the package into dist, and with `--mode commonjs` its copy for what cannot load an ES module. */
import { defineConfig, mergeConfig, type UserConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { addFiles, markPureCalls, requireLate, stripWgsl } from './scripts/build-plugins.js';

/** Each export of package.json: its name in dist, and its source under src, with no extension. */
const entries = Object.entries(manifest.exports).map(([path, { require }]) => [
  path.slice(2) || 'index',
  require.types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1'),
]);
const entry = Object.fromEntries(entries.map(([name, source]) => [name, `src/${source}.ts`]));

const patternsOf = (names: string[]) => names.map((name) => new RegExp(`^${name}(/|$)`));
const libraries = Object.keys(manifest.dependencies);
const peers = patternsOf(Object.keys(manifest.peerDependencies));

// A bundler moves only whole files into the part of an app that is fetched late. So what the extended dtypes are composed from has a
// file apart from what every app has. Each takes what it imports with it.
const IN_EVERY_APP =
  /\/src\/(engine\/(tensor\/|backends\/pressure)|primitives\/(map|reduce)\/basic|ops\/(operands|float-op))/;
const ALGORITHMS =
  /\/src\/primitives\/(index|composite|spellings|loop\/build|decompose\/(qr|diagonalize|schur)|(?!extended)[\w-]+\/index)\.ts/;

const shared: UserConfig = {
  plugins: [stripWgsl],
  logLevel: 'warn',
  oxc: { target: 'es2022' },
  build: { target: 'es2022', minify: false, rolldownOptions: { checks: { pluginTimings: false } } },
};

const modules: UserConfig = {
  plugins: [
    markPureCalls,
    addFiles({
      // These can wait, or be left out of an app, until something of theirs is used.
      'pure/package.json': '{ "type": "module", "sideEffects": false }',
      // TypeScript lets an ES module import CommonJS, but not the reverse. So there is one set of declarations, and it is CommonJS.
      'types/package.json': '{ "type": "commonjs" }',
      ...Object.fromEntries(
        entries.map(([name, source]) => [`${name}.d.ts`, `export * from './types/${source}.js';`]),
      ),
    }),
  ],
  build: {
    sourcemap: true,
    // `tsc` writes the declarations beside the bundle.
    emptyOutDir: false,
    lib: { entry, formats: ['es'] },
    // The entries share their chunks, so there is one Tensor class. Names without a hash leave no stale files.
    rolldownOptions: {
      external: [...patternsOf(libraries), ...peers],
      output: {
        chunkFileNames: ({ name }) => `${name === 'algorithms' ? 'pure' : 'chunks'}/[name].js`,
        codeSplitting: {
          groups: [
            { name: 'engine', test: IN_EVERY_APP },
            { name: 'algorithms', test: ALGORITHMS },
          ],
        },
      },
    },
  },
};

/** The Parquet libraries are ES modules only, so the CommonJS build has a copy of them. */
const required = patternsOf(libraries.filter((name) => !name.startsWith('hyparquet')));

const commonjs: UserConfig = {
  plugins: [requireLate(required), addFiles({ 'package.json': '{ "type": "commonjs" }' })],
  build: {
    outDir: 'dist/cjs',
    license: { fileName: 'licenses.md' },
    lib: { entry, formats: ['cjs'], fileName: (_, name) => `${name}.js` },
    rolldownOptions: {
      external: [...required, ...peers],
      output: {
        chunkFileNames: 'chunks/[name].js',
        comments: { legal: true, annotation: false, jsdoc: false },
      },
    },
  },
};

export default defineConfig(({ mode }) => mergeConfig(shared, mode === 'commonjs' ? commonjs : modules));
