/** Which tests run where. docs/architecture.md has the commands. */
import { realpathSync } from 'node:fs';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };
import { chromiumOptions } from './scripts/chromium.js';
import { firefoxProvider } from './scripts/firefox.js';

const libraries = Object.keys(manifest.dependencies);
const built = new URL('./dist', import.meta.url).pathname;

/** Tests in these folders need the CPU backend, a device, a page, a file system and child processes, the registry, a browser to drive, long, or an imitation. */
const SPECIAL_FOLDERS = ['cpu', 'webgpu', 'browser', 'node', 'package', 'page', 'slow', 'imitated'];

const EVERY_TEST = 'test/**/*.test.js';
/** One suite, on each backend and tuning profile, with those of the special folders that the project can run. */
const project = (name: string, target: Record<string, string>, folders: string[], test: object = {}) => ({
  extends: true as const,
  test: {
    name,
    provide: { target: { imitate: process.env.IMITATE, ...target } },
    include: [EVERY_TEST],
    exclude: SPECIAL_FOLDERS.filter((folder) => !folders.includes(folder)).map(
      (folder) => `test/${folder}/**`,
    ),
    ...test,
  },
});

/** A folder whose tests start programs of their own. */
const programs = (name: string) => ({
  test: { name, include: [`test/${name}/*.test.js`], testTimeout: 600_000, hookTimeout: 600_000 },
});

const inFolders = (...folders: string[]) => folders.map((folder) => `test/${folder}/**/*.test.js`);
const PRIMITIVES = inFolders('primitives');
/** Barriers are slow on a software adapter. So that `npm test` stays short, the hardware profile runs the rest as slow tests. */
const QUICK_ON_HARDWARE = [
  'test/primitives/!(decompose|elimination|long-sums).test.js',
  ...inFolders('webgpu'),
  'test/faults.test.js',
];
/** These spend the longest compiling shaders. Node and Deno run them on WebGPU only if WHOLE_SUITE is set; both browsers always do. */
const LONG_ON_WEBGPU = [
  ...inFolders('dtypes', 'ops/{compat,convolution,decompositions,image,order,scans,series,solvers,spectral}'),
  'test/engine/fusion.test.js',
  'test/kinds/sparse/{conjugate-gradients,large,repeats}.test.js',
  'test/ops/{everyday,indexing/numpy,integers,math/reductions}.test.js',
  'test/preprocess/{digits,pca,scalers,sklearn,tables}.test.js',
  'test/primitives/{decompose,elimination,long-sums}.test.js',
  'test/tools/autodiff/{differences,large}.test.js',
];
const without = (patterns: string[]) => patterns.map((pattern) => `!${pattern}`);
const QUICK_ON_WEBGPU = [EVERY_TEST, ...without(process.env.WHOLE_SUITE ? [] : LONG_ON_WEBGPU)];

const inBrowser = (browser: string, provider: object) => ({
  fileParallelism: false,
  browser: { enabled: true, headless: true, screenshotFailures: false, provider, instances: [{ browser }] },
});

const software = { backend: 'webgpu', tuning: 'software' };
const hardware = { backend: 'webgpu', tuning: 'hardware' };

/** Parts of the suite on a device that behaves as others do. See test/support/imitations.js. */
function imitatingProjects() {
  const imitating = (name: string, target: object, imitate: string, include: string[]) =>
    project(`slow-${name}`, { ...target, imitate }, ['imitated'], { include });
  const dividing = [
    'test/imitated/division.test.js',
    'test/ops/math/elementwise.test.js',
    ...inFolders('preprocess'),
  ];
  const awkward = 'compatibility,garbage,strictCompiler';
  const primitives = ['test/imitated/{primitives,garbage}.test.js'];
  return [
    imitating('division-high', hardware, 'highDivision', dividing),
    imitating('division-low', hardware, 'lowDivision', dividing),
    imitating('awkward-hardware', hardware, awkward, primitives),
    imitating('awkward-software', software, awkward, primitives),
  ];
}

function projects() {
  if ('Deno' in globalThis) {
    return [
      project('deno', { backend: 'webgpu', runtime: 'Deno' }, ['webgpu'], { include: QUICK_ON_WEBGPU }),
    ];
  }
  // These only on request, as they are slow or need a browser.
  const alone = ['package', 'page'].find((name) => process.argv.includes(name));
  if (alone) return [programs(alone)];
  if (process.argv.includes('page-firefox')) {
    const { test } = programs('page');
    return [{ test: { ...test, name: 'page-firefox', provide: { browser: 'firefox' } } }];
  }
  if (process.argv.some((argument) => argument.startsWith('slow'))) {
    return [
      programs('slow'),
      project('slow-hardware', hardware, [], {
        // The projects on division run the preprocessors under this profile, and files do not depend on it.
        include: [EVERY_TEST, ...without([...QUICK_ON_HARDWARE, ...inFolders('preprocess', 'io')])],
      }),
      project('slow-interpreter', { backend: 'cpu', interprets: 'always' }, ['cpu'], {
        // That one uses libraries that are WebAssembly themselves.
        include: [EVERY_TEST, '!test/tools/kernel.test.js'],
      }),
      ...imitatingProjects(),
    ];
  }
  if (process.argv.includes('chromium')) {
    const chromium = inBrowser('chromium', playwright({ launchOptions: chromiumOptions() }));
    return [project('chromium', { backend: 'webgpu' }, ['webgpu', 'browser'], chromium)];
  }
  if (process.argv.includes('firefox')) {
    const test = inBrowser('firefox', firefoxProvider());
    return [project('firefox', { backend: 'webgpu' }, ['webgpu', 'browser'], test)];
  }
  if (process.argv.includes('firefox-hardware')) {
    const test = { ...inBrowser('firefox', firefoxProvider()), include: PRIMITIVES };
    return [project('firefox-hardware', hardware, [], test)];
  }
  return [
    project('node-cpu', { backend: 'cpu' }, ['cpu']),
    project('node-webgpu-software', software, ['webgpu', 'node'], {
      // Node has read every file for the CPU backend already.
      include: [...QUICK_ON_WEBGPU, ...without(process.env.WHOLE_SUITE ? [] : inFolders('io'))],
    }),
    project('node-webgpu-hardware', hardware, ['webgpu'], { include: QUICK_ON_HARDWARE }),
  ];
}

export default defineConfig({
  logLevel: 'warn',
  // Node 20 cannot parse the `using` declarations in the tests.
  oxc: { target: 'es2022', include: [/\.ts$/, /\.test\.js$/], exclude: [] },
  // A browser fetches WebAssembly from node_modules, which may be a link.
  server: { fs: { allow: ['.', realpathSync('node_modules')] } },
  // Found late, a library would reload the page in the middle of the browser's tests.
  optimizeDeps: {
    include: [
      ...libraries.map((name) => (name === 'read-excel-file' ? `${name}/universal` : name)),
      '@tensorflow/tfjs-backend-cpu',
      '@tensorflow/tfjs-core',
      '@tensorflow/tfjs-core/dist/public/chained_ops/register_all_chained_ops.js',
      '@tensorflow/tfjs-core/dist/register_all_gradients.js',
      '@webgpu/glslang/dist/web-devel-onefile/glslang.js',
      'hyparquet-compressors/src/{brotli,gzip,lz4}.js',
      'hyparquet/src/{column,convert,datapage}.js',
    ],
    exclude: ['naga-wasm', 'onnxruntime-web'],
  },
  test: {
    // The tests run what ships. A few large files also load much faster than hundreds of sources.
    alias: [
      { find: /^tensorweft$/, replacement: `${built}/index.js` },
      { find: /^tensorweft\/([\w-]+)$/, replacement: `${built}/$1.js` },
    ],
    setupFiles: ['test/support/setup.js'],
    // Vitest's own loader is slow, and trips over a module that has both kinds of export.
    server: { deps: { external: [/glslang/, new RegExp(`^${built.replace(/\W/g, '\\$&')}/`)] } },
    testTimeout: 120_000,
    execArgv: ['--expose-gc'],
    // Most of the time goes to compiling shaders, which takes one core.
    maxWorkers: '100%',
    projects: projects(),
  },
});
