/** Dates in text. The rules are xarray's. It refuses some of these ranges on a falling axis. */
import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';

const axis = (count, at) => Array.from({ length: count }, (_, k) => new Date(at(k)));
const hours = axis(2160, (k) => Date.UTC(2020, 0, 1, k));
const axes = {
  hours,
  falling: [...hours].reverse(),
  days: axis(400, (k) => Date.UTC(2020, 0, 1 + k)),
  noons: axis(5, (k) => Date.UTC(1969, 11, 30 + k, 12)),
  months: axis(24, (k) => Date.UTC(2020, k)),
  quarterSeconds: axis(500, (k) => Date.UTC(2020, 0, 1) + 250 * k),
  shuffled: [hours[30], hours[2], hours[25], hours[100]],
};

/** The one position if the axis is dropped, and else the first, the last and their number. */
async function select(name, t, settings) {
  const x = tf.named(tf.range(0, axes[name].length, 1, 'int32'), ['t'], { t: axes[name] });
  const found = await x.sel({ t }, settings).array();
  return Array.isArray(found) ? [found[0], found.at(-1), found.length] : found;
}

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['hours', '2020', [0, 2159, 2160]],
  ['hours', '2020-02', [744, 1439, 696]],
  ['hours', 'Feb 2020', [744, 1439, 696]],
  ['hours', '2020-01-02', [24, 47, 24]],
  ['hours', '20200102', [24, 47, 24]],
  ['hours', '2020/1/2', [24, 47, 24]],
  ['hours', 'Jan 2, 2020', [24, 47, 24]],
  ['hours', '2020-01-02T03', 27],
  ['hours', '2020-01-02 03:00', 27],
  ['hours', '2020-01-02T03:00:00.000', 27],
  ['hours', 'Jan 2, 2020 3:00 PM', 39],
  ['hours', '2020-01-02T03:00+02:00', 25],
  ['hours', 'Thu, 02 Jan 2020 03:00:00 GMT+0200', 25],
  ['hours', ['2020-01-02', '2020-02'], [24, 744, 2]],
  ['hours', { start: '2020-01-01', stop: '2020-01-31' }, [0, 743, 744]],
  ['hours', { start: '2020-02', stop: '2020-02' }, [744, 1439, 696]],
  ['hours', { stop: hours[24] }, [0, 24, 25]],
  ['falling', '2020-01-02', [2112, 2135, 24]],
  ['falling', { start: '2020-02', stop: '2020-01-02' }, [720, 2135, 1416]],
  ['days', '2020-01-02', 1],
  ['days', '2020Q2', [91, 181, 91]],
  ['days', { start: '2020-12', stop: '2021' }, [335, 399, 65]],
  ['noons', '1969-12-31', [1, 1, 1]],
  ['months', '2020-03', [2, 2, 1]],
  ['months', '2020-03-01', 2],
  ['quarterSeconds', '2020-01-01T00:01', [240, 479, 240]],
  ['quarterSeconds', '2020-01-01T00:00:01', [4, 7, 4]],
  ['quarterSeconds', '2020-01-01T00:00:01.5', 6],
  ['shuffled', '2020-01-02', [0, 2, 2]],
  ['shuffled', '2020-01-03', [undefined, undefined, 0]],
])('on %s, %j in any zone', async (name, item, expected) => {
  for (const zone of ['America/Los_Angeles', 'Asia/Kolkata']) {
    vi.stubEnv('TZ', zone);
    expect(await select(name, item)).toEqual(expected);
  }
});

test('the nearest label is that to the start of the span', async () => {
  expect(await select('noons', '1971', { method: 'nearest' })).toBe(4);
  expect(await select('hours', '2020-01-02', { method: 'nearest' })).toBe(24);
});

test.each([
  ['hours', '2019', /^sel: axis 't' has no label '2019'/],
  ['hours', '2020-01-02T03:30', /has no label/],
  ['days', '2020-02-30', /has no label '2020-02-30'/],
  ['days', { stop: '2020-13' }, /'2020-13' cannot be compared/],
])('on %s, %j is refused', (name, item, message) => expect(select(name, item)).rejects.toThrow(message));
