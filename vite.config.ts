/** Builds the package into dist. */
import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { markPureCalls, markPureFolder, stripWgsl } from './scripts/build-plugins.js';

/** The source of each export of package.json, which is built into `dist/name.js`. */
const entries = Object.fromEntries(
  Object.entries(manifest.exports).map(([path, { types }]) => [
    path.slice(2) || 'index',
    types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, 'src/$1.ts'),
  ]),
);
const libraries = Object.keys(manifest.dependencies);

// A bundler moves only whole files into the part of an app that is fetched late. So what the extended dtypes are composed from has a
// file apart from what every app has. Each takes what it imports with it.
const IN_EVERY_APP = /\/src\/(engine\/tensor\/|primitives\/(map|reduce)\/basic|ops\/(operands|float-op))/;
const ALGORITHMS = /\/src\/primitives\/(index|composite|spellings|loop\/build)\.ts/;

export default defineConfig({
  plugins: [stripWgsl, markPureCalls, markPureFolder],
  logLevel: 'warn',
  oxc: { target: 'es2022' },
  build: {
    target: 'es2022',
    sourcemap: true,
    minify: false,
    // `tsc` writes the declarations beside the bundle.
    emptyOutDir: false,
    lib: { entry: entries, formats: ['es'] },
    // The entries share their chunks, so there is one Tensor class. Names without a hash leave no stale files.
    rolldownOptions: {
      external: [...libraries, ...Object.keys(manifest.peerDependencies)].map(
        (name) => new RegExp(`^${name}(/|$)`),
      ),
      output: {
        chunkFileNames: ({ name }) => `${name === 'algorithms' ? 'pure' : 'chunks'}/[name].js`,
        codeSplitting: {
          groups: [
            { name: 'engine', test: IN_EVERY_APP },
            { name: 'algorithms', test: ALGORITHMS },
          ],
        },
      },
      checks: { pluginTimings: false },
    },
  },
});
