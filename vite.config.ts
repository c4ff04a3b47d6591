import { playwright } from '@vitest/browser-playwright';
import type { Plugin } from 'vite';
import { defineConfig } from 'vitest/config';
import { chromiumOptions } from './scripts/chromium.js';

/** Comments in the shaders are for readers of the source, and would be a fifth of the bundle. */
const stripWgslComments: Plugin = {
  name: 'strip-wgsl-comments',
  apply: 'build',
  transform(code, id) {
    if (!id.endsWith('.wgsl?raw')) return undefined;
    const source: string = JSON.parse(code.replace(/^export default /, '').replace(/;?\s*$/, ''));
    return {
      code: `export default ${JSON.stringify(source.replace(/ *\/\/.*/g, '').replace(/\n+/g, '\n'))}`,
      map: null,
    };
  },
};

/** One suite, on each backend and tuning profile. Tests under `node/` need a file system or a child process. */
const project = (name: string, target: Record<string, string>, test: object = {}) => ({
  extends: true as const,
  test: { name, provide: { target }, include: ['test/**/*.test.js'], exclude: ['test/node/**'], ...test },
});

const wantsBrowser = process.argv.includes('chromium');

export default defineConfig({
  plugins: [stripWgslComments],
  logLevel: 'warn',
  // Node 20 cannot parse the `using` declarations in the tests.
  oxc: { target: 'es2022', include: [/\.ts$/, /\.test\.js$/], exclude: [] },
  build: {
    target: 'es2022',
    sourcemap: true,
    minify: false,
    // `tsc` writes the declarations beside the bundle.
    emptyOutDir: false,
    lib: { entry: { index: 'src/index.ts' }, formats: ['es'] },
  },
  test: {
    alias: { tensorweft: new URL('./src/index.ts', import.meta.url).pathname },
    setupFiles: ['test/support/setup.js'],
    testTimeout: 120_000,
    execArgv: ['--expose-gc'],
    projects: [
      project('node-cpu', { backend: 'cpu' }, { exclude: ['test/node/**', 'test/webgpu/**'] }),
      project('node-webgpu-software', { backend: 'webgpu', tuning: 'software' }, { exclude: [] }),
      project('node-webgpu-hardware', { backend: 'webgpu', tuning: 'hardware' }),
      // Only on request, as it unpacks a browser.
      ...(wantsBrowser
        ? [
            project(
              'chromium',
              { backend: 'webgpu' },
              {
                fileParallelism: false,
                browser: {
                  enabled: true,
                  headless: true,
                  screenshotFailures: false,
                  provider: playwright({ launchOptions: chromiumOptions() }),
                  instances: [{ browser: 'chromium' }],
                },
              },
            ),
          ]
        : []),
    ],
  },
});
