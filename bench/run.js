/**
 * Runs the benchmark page in Chromium and prints its table. It fails if any of our answers is wrong. With `--serve` it
 * only serves the page, for you to open in your own browser.
 *
 *   npm run bench [-- --mode <name>] [--only <pattern>] [--alone] [--serve]
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright';
import { build, preview } from 'vite';
import { chromiumOptions } from '../scripts/chromium.js';
import { peakHostBytes } from './host-memory.js';

const { values } = parseArgs({
  options: {
    mode: { type: 'string', default: 'race' },
    only: { type: 'string', default: '' },
    alone: { type: 'boolean' },
    serve: { type: 'boolean' },
  },
});
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outDir = mkdtempSync(join(tmpdir(), 'tensorweft-bench-'));
process.on('exit', () => rmSync(outDir, { recursive: true }));
const config = {
  configFile: false,
  root: here('.'),
  logLevel: 'error',
  resolve: { alias: [{ find: /^tensorweft(\/\w+)?$/, replacement: `${here('../src')}$1/index.ts` }] },
  build: { outDir, minify: false },
  preview: { host: '127.0.0.1' },
};

async function runIn(url) {
  const browser = await chromium.launch(chromiumOptions());
  try {
    const page = await browser.newPage();
    await page.exposeFunction('peakHostBytes', () => peakHostBytes(browser));
    await page.goto(`${url}?${new URLSearchParams(values)}`);
    console.log(`Chromium ${browser.version()}. ${await page.evaluate(() => window.finished)}`);
  } finally {
    await browser.close();
  }
}

await build(config);
const server = await preview(config);
const [url] = server.resolvedUrls.local;
if (values.serve) console.log(`Open ${url}`);
else await runIn(url).finally(() => server.close());
