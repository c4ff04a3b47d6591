/** Starts the installed Firefox with WebGPU, for the browser tests. */
import { defineBrowserProvider } from '@vitest/browser';
// An older Playwright, as newer ones send a command that Firefox ESR does not know yet.
import { firefox } from 'playwright-bidi';

/** Resolves to Playwright's handle on Debian's Firefox, or the one at FIREFOX_PATH. */
export const launchFirefox = () =>
  firefox.launch({
    // This channel drives an unpatched Firefox, over WebDriver BiDi.
    channel: 'moz-firefox',
    executablePath: process.env.FIREFOX_PATH ?? '/usr/bin/firefox-esr',
    // WebGPU is off on Linux, and software drivers are on the blocklist.
    firefoxUserPrefs: { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true },
  });

/** Lets Vitest open its pages in Firefox. The tests click on nothing, so it needs no commands. */
export const firefoxProvider = () =>
  defineBrowserProvider({
    name: 'firefox',
    providerFactory() {
      let launching;
      return {
        name: 'firefox',
        supportsParallelism: false,
        getCommandsContext: () => ({}),
        async openPage(_, url) {
          launching ??= launchFirefox();
          await (await (await launching).newPage()).goto(url);
        },
        close: async () => (await launching)?.close(),
      };
    },
  });
