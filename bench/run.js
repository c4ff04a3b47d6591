/**
 * Runs the benchmark page in Chromium and prints its table. It fails if any of our answers is wrong. With `--serve` it
 * only serves the page, for you to open in your own browser.
 *
 *   npm run bench [-- --mode <name>] [--only <pattern>] [--backend cpu] [--tuning hardware|software] [--quick] [--ours] [--serve]
 *
 * `--only` picks rows by name, `--backend` is for the modes `signals` and `linalg`, `--quick` takes few samples, and `--ours` skips the peers.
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
    tuning: { type: 'string' },
    backend: { type: 'string' },
    quick: { type: 'boolean' },
    ours: { type: 'boolean' },
    serve: { type: 'boolean' },
  },
});
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outDir = mkdtempSync(join(tmpdir(), 'tensorweft-bench-'));
process.on('exit', () => rmSync(outDir, { recursive: true }));
process.on('SIGINT', () => process.exit(130));
const config = {
  configFile: false,
  root: here('.'),
  logLevel: 'error',
  resolve: { alias: [{ find: /^tensorweft(\/\w+)?$/, replacement: `${here('../src')}$1/index.ts` }] },
  build: { outDir, minify: false },
  preview: { host: '127.0.0.1' },
};

/** Calls `use` with a page of a new browser, whose caches are empty. */
async function withNewBrowser(use) {
  const browser = await chromium.launch(chromiumOptions());
  try {
    return await use(await browser.newPage(), browser);
  } finally {
    await browser.close();
  }
}

const firstCallAt = (url, call) =>
  withNewBrowser(async (page) => {
    await page.goto(url);
    return page.evaluate((args) => window.firstCall(...args), [call, values.tuning]);
  });

const runIn = (url) =>
  withNewBrowser(async (page, browser) => {
    // A peer says here when it has fallen back to a slower path, which would spoil the race.
    page.on('console', (message) => message.type() === 'warning' && console.warn(message.text()));
    await page.exposeFunction('peakHostBytes', () => peakHostBytes(browser));
    await page.exposeFunction('inNewBrowser', (call) => firstCallAt(url, call));
    let latest = '';
    await page.exposeFunction('noteProgress', (text) => {
      latest = text;
    });
    // A run that fails or is interrupted still shows the rows that it finished.
    process.on('exit', () => console.log(`Chromium ${browser.version()}. ${latest}`));
    await page.goto(`${url}?${new URLSearchParams(values)}`);
    await page.evaluate(() => window.finished);
  });

await build(config);
const server = await preview(config);
const [url] = server.resolvedUrls.local;
if (values.serve) console.log(`Open ${url}`);
else await runIn(url).finally(() => server.close());
