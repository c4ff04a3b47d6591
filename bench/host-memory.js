/** The memory of the page's process, which the page cannot see itself. */
import { readFile } from 'node:fs/promises';

/** The most that was ever resident in a renderer of `browser`. Only Linux tells, so elsewhere it is NaN. */
export async function peakHostBytes(browser) {
  if (process.platform !== 'linux') return Number.NaN;
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  const peakOf = async ({ id }) =>
    1024 * /VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${id}/status`, 'utf8'))[1];
  return Math.max(...(await Promise.all(processInfo.filter(({ type }) => type === 'renderer').map(peakOf))));
}
