/** Builds the page, serves the static copy on this machine, and drives it in Chromium or Firefox. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { build, createServer, preview } from 'vite';
import { inject } from 'vitest';
import { chromiumOptions } from '../../scripts/chromium.js';
import { launchFirefox } from '../../scripts/firefox.js';

const root = 'examples/page';
const isFirefox = inject('browser') === 'firefox';

/** Starts a worker as a browser that has no WebGPU would. */
async function withoutWebGpu(route) {
  const response = await route.fetch();
  await route.fulfill({ response, body: `delete WorkerNavigator.prototype.gpu;${await response.text()}` });
}

/** Playwright does not hear of Firefox's downloads, so there the file is taken from the link that the page clicks. */
async function linkedFile(page, click) {
  await page.evaluate(() => {
    window.clicked = new Promise((resolve) => {
      HTMLAnchorElement.prototype.click = function () {
        resolve(this);
      };
    });
  });
  await click();
  const { name, url } = await page.evaluate(async () => {
    const { download, href } = await window.clicked;
    const reader = new FileReader();
    reader.readAsDataURL(await (await fetch(href)).blob());
    await new Promise((resolve) => reader.addEventListener('load', resolve));
    return { name: download, url: reader.result };
  });
  return { name, bytes: Buffer.from(url.split(',')[1], 'base64') };
}

/** Resolves to `{url, open(url), develop(), close()}`. */
export async function startSession() {
  const folder = mkdtempSync(join(tmpdir(), 'tensorweft-page-'));
  const config = {
    root,
    logLevel: 'error',
    cacheDir: join(folder, 'cache'),
    build: { outDir: join(folder, 'dist') },
  };
  await build(config);
  // Served from below the root, as a static copy often is.
  const servers = [await preview({ ...config, base: '/demo/' })];
  const browser = await (isFirefox ? launchFirefox() : chromium.launch(chromiumOptions()));
  return {
    url: servers[0].resolvedUrls.local[0],
    async open(url, { hasGpu = true } = {}) {
      const page = await browser.newPage();
      if (!hasGpu) await page.route('**/worker-*.js', withoutWebGpu);
      return driver(page, url);
    },
    /** Starts the server of `npm run dev`, and resolves to its address. */
    async develop() {
      servers.push(await (await createServer(config)).listen());
      return servers.at(-1).resolvedUrls.local[0];
    },
    async close() {
      await browser.close();
      await Promise.all(servers.map((server) => server.close()));
      rmSync(folder, { recursive: true });
    },
  };
}

/** A user's moves on the tab that shows. Each waits for the work that it starts. */
async function driver(page, url) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && new URL(request.url()).origin !== new URL(url).origin)
      faults.push(request.url());
  });
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  const panel = page.locator('section:not([hidden])');
  const button = (name) => panel.getByRole('button', { name, exact: true });

  /** The mark of the last job is taken off first, or the wait could end before this one has begun. */
  async function settled(action) {
    await panel.evaluate((section) => section.removeAttribute('aria-busy'));
    await action();
    await panel.and(page.locator('[aria-busy=false]')).waitFor();
  }

  return {
    page,
    panel,
    faults,
    button,
    settled,
    tab: (name) => page.getByRole('tab', { name }).click(),
    press: (name) => settled(() => button(name).click()),
    choose: (name, value) => settled(() => panel.locator(`select[name="${name}"]`).selectOption(value)),
    use: (column, value) => settled(() => panel.getByLabel(`Use of ${column}`).selectOption(value)),
    give: (name, content) =>
      settled(() =>
        panel.locator('input[type=file]').setInputFiles({ name, mimeType: '', buffer: Buffer.from(content) }),
      ),
    texts: (selector) => panel.locator(selector).allTextContents(),
    status: () => panel.getByRole('status').textContent(),
    async download(name) {
      if (isFirefox) return linkedFile(page, () => button(name).click());
      const [file] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
  };
}
