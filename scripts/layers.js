/**
 * Refuses an import that points up: a folder may import only from itself and those before it in this list.
 *
 *   node scripts/layers.js
 */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** From the bottom. A file belongs to the last entry that its path starts with. */
const LAYERS = [
  ...[
    'basics/',
    'graph/',
    'plan/',
    'backends/',
    'backends/cpu/',
    'backends/webgpu/',
    'runtime/',
    'tensor/',
  ].map((folder) => `engine/${folder}`),
  'primitives/',
  'ops/operands.ts',
  'ops/float-op.ts',
  ...[
    'creation',
    'shapes',
    'math',
    'random',
    'indexing',
    'order',
    'editing',
    'scans',
    'linalg',
    'solvers',
    'decompositions',
    'convolution',
    'spectral',
    'series',
    'image',
    'browser',
    'compat',
  ].map((folder) => `ops/${folder}/`),
  'ops/linalg.ts',
  'ops/signal.ts',
  'ops/index.ts',
  ...['variable', 'sparse', 'ragged', 'named'].map((folder) => `kinds/${folder}/`),
  ...['autodiff', 'kernel', 'inspect', 'display', 'debug'].map((folder) => `tools/${folder}/`),
  'methods/',
  'core.ts',
  'index.ts',
  'io/',
  'preprocess/',
  'glsl/',
];

const layerOf = (path) => LAYERS.findLastIndex((layer) => path.startsWith(layer));

/** What is wrong with the imports in `text`, which is the file at `path` under src/. */
export function faultsIn(path, text) {
  if (layerOf(path) < 0) return [`src/${path} is in no layer.`];
  return [...text.matchAll(/(?:from|import) ?\(?'(\.[^']*)\.js'/g)]
    .map(([, specifier]) => `${posix.join(posix.dirname(path), specifier)}.ts`)
    .filter((target) => layerOf(target) > layerOf(path))
    .map((target) => `src/${path} imports src/${target}, which is above it.`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const root = new URL('../src/', import.meta.url);
  const faults = readdirSync(root, { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /(?<!\.d)\.ts$/.test(path))
    .flatMap((path) => faultsIn(path, readFileSync(new URL(path, root), 'utf8')));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length ? 1 : 0;
}
