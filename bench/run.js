/**
 * Runs the benchmark page in Chromium and prints its table. It fails if any of our answers is wrong.
 *
 *   npm run bench [-- --only <pattern>] [--alone]
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright';
import { build, preview } from 'vite';
import { chromiumOptions } from '../scripts/chromium.js';
import { markdown } from './table.js';

const { values } = parseArgs({
  options: { only: { type: 'string', default: '' }, alone: { type: 'boolean' } },
});
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outDir = mkdtempSync(join(tmpdir(), 'tensorweft-bench-'));
const config = {
  configFile: false,
  root: here('.'),
  logLevel: 'error',
  resolve: { alias: { tensorweft: here('../src/index.ts') } },
  build: { outDir, minify: false },
  preview: { host: '127.0.0.1' },
};

await build(config);
const server = await preview(config);
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage();
  page.on('pageerror', (error) => console.error(error));
  await page.goto(`${server.resolvedUrls.local[0]}?${new URLSearchParams(values)}`);
  const results = await page.evaluate(() => window.finished);
  console.log(`Chromium ${browser.version()}. ${markdown(results)}`);
  if (results.rows.some((row) => row.tensorweft.error)) process.exitCode = 1;
} finally {
  await browser.close();
  await server.close();
  rmSync(outDir, { recursive: true });
}
