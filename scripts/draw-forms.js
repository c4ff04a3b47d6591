/** Draws the pictures in docs/notebooks.md: each HTML form, on a light and a dark page. Run `npm run build` first. */
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright';
import * as tf from 'tensorweft';
import { chromiumOptions } from './chromium.js';

const THEMES = { light: 'background:#fff;color:#111', dark: 'background:#16181d;color:#e4e4e4' };

await tf.setBackend('cpu');
const axis = tf.linspace(-1, 1, 64);
const radius = axis.square().add(axis.at(':, None').square()).sqrt();
const ripple = radius.mul(12).cos().mul(radius.neg().exp());
const ramp = axis.add(1).div(2).broadcastTo([64, 64]);
const rows = tf.range(0, 1e6, 50, 'int32');
const tensors = [
  tf.tensor([1.5, -2, 0, 4, 3, Number.NaN, -4.25, 1, 0.5, 2, -1, -3], [3, 4]),
  tf.named(tf.tensor([12, 15, 9, 20, 18, 25], [2, 3]), ['shop', 'day'], {
    shop: ['north', 'south'],
    day: ['Mon', 'Tue', 'Wed'],
  }),
  tf.ragged.fromArrays([[3, 1, 4, 1], [], [5, 9], [2]]),
  ripple,
  tf.stack([ramp, ripple.add(1).div(2), ramp.T], -1),
  tf.sparseTensor(tf.stack([rows, rows.mul(3).mod(1e6)], 1), tf.ones([rows.size]), [1e6, 1e6]),
];
const forms = (await Promise.all(tensors.map((x) => x.toHTML()))).join('');

const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage({ viewport: { width: 1240, height: 300 } });
for (const [theme, colours] of Object.entries(THEMES)) {
  const grid = 'margin:16px;display:grid;grid-template-columns:repeat(3,390px);gap:16px';
  await page.setContent(`<!doctype html><body style="${colours};${grid}">${forms}`);
  const path = fileURLToPath(new URL(`../docs/images/forms-${theme}.png`, import.meta.url));
  await page.screenshot({ path, fullPage: true });
}
await browser.close();
