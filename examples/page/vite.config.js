import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('.'),
  // Relative addresses, so that the static copy works from any folder of any server.
  base: './',
  cacheDir: here('../../node_modules/.vite-page'),
  resolve: { alias: [{ find: /^tensorweft(\/\w+)?$/, replacement: `${here('../../src')}$1/index.ts` }] },
  worker: { format: 'es' },
  // Vite does not look into workers by itself, and a library found late would reload the page and lose the user's file.
  optimizeDeps: { entries: ['index.html', 'shell/worker.js'] },
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
  build: { target: 'es2022' },
});
