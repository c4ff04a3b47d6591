import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor } from '../support/compare.js';

const days = ['2024-01-01', '2024-01-02', '2024-01-03'].map((day) => new Date(day));
const x = tf.named(tf.range(0, 12).reshape([2, 3, 2]), ['city', 'time', 'lat'], {
  city: ['Oslo', 'Rome'],
  time: days,
  lat: new Float32Array([20.1, 10.5]),
});

test.each([
  ['isel drops an axis for an integer', () => x.isel({ lat: -1, city: 0 }), ['time'], [1, 3, 5]],
  [
    'lists pick along their own axes',
    () => x.isel({ city: [1, 0], time: [false, false, true], lat: deviceInts([0]) }),
    x.names,
    [10, 4],
  ],
  [
    'sel by text, number and date',
    () => x.sel({ city: 'Rome', lat: 20.1, time: [days[2], '2024-01-01'] }),
    ['time'],
    [10, 6],
  ],
  [
    'a range includes both ends',
    () => x.sel({ time: { start: '2024-01-02' }, lat: { start: 15, stop: 10.5 }, city: 'Oslo' }),
    ['time', 'lat'],
    [3, 5],
  ],
  [
    'the nearest label',
    () => x.sel({ lat: 12, time: new Date('2030-01-01') }, { method: 'nearest' }),
    ['city'],
    [5, 11],
  ],
  [
    'labels follow a selection',
    () => x.isel({ time: '::-2' }).sel({ time: days[0], lat: 10.5 }),
    ['city'],
    [1, 7],
  ],
  ['transpose', () => x.isel({ time: 0 }).transpose('lat', 'city'), ['lat', 'city'], [0, 6, 1, 7]],
  ['expandDims and rename', () => x.sum().expandDims('run').rename({ run: 'trial' }), ['trial'], [66]],
  ['reductions', () => x.mean('time', 'lat').add(x.max(['lat', 'time'])), ['city'], [7.5, 19.5]],
  ['ops along an axis', () => x.neg().cumsum('time').argMin('time').isel({ city: 0 }), ['lat'], [2, 2]],
  [
    'arithmetic lines up names',
    () => x.isel({ time: 0 }).sub(x.isel({ time: 1 }).transpose()),
    ['city', 'lat'],
    [-2, -2, -2, -2],
  ],
  [
    'and adds the axes that one lacks',
    () =>
      tf
        .named([1, 2], ['a'])
        .mul(tf.named([10, 20, 30], ['b']))
        .div(10),
    ['a', 'b'],
    [1, 2, 3, 2, 4, 6],
  ],
  ['map', () => x.isel({ city: 0, time: 0 }).map((values) => values.sub(1).relu6()), ['lat'], [0, 0]],
])('%s', async (_, compute, names, values) => {
  const result = compute();
  expect(result.names).toEqual(names);
  await expectTensor(result.tensor, { values }, { rtol: 1e-6 });
});

test('coords pass through arithmetic, and go when the device picks', () => {
  expect(tf.named([1, 2], ['city']).add(x.sum('time', 'lat')).coords).toEqual({ city: ['Oslo', 'Rome'] });
  expect(Object.keys(x.isel({ time: deviceInts([0]) }).coords)).toEqual(['city', 'lat']);
});

test.each([
  [() => x.sum('depth'), /^sum: there is no axis 'depth'; the axes are \['city', 'time', 'lat'\]/],
  [() => x.sel({ city: 'Bern' }), /^sel: axis 'city' has no label 'Bern'; it has 'Oslo', 'Rome'/],
  [() => x.sel({ lat: 11 }), /nearest/],
  [() => x.add(x.isel({ city: '::-1' })), /^add: .*'city' differ: 'Oslo' and 'Rome' at position 0/],
  [() => x.add(x.isel({ time: ':1' })), /^add: axis 'time' has length 3 .* 1 /],
  [() => x.add([1, 2]), /^add: .*Wrap it with named/],
  [() => x.transpose('lat'), /^transpose: expected each of/],
  [() => x.expandDims('lat'), /^expandDims: .*distinct/],
  [() => tf.named([1, 2], ['a'], { a: [1] }), /^named: axis 'a' has length 2, but 1 coords/],
  [() => tf.named([1, 2], ['a'], { a: [1, 1] }).sel({ a: 1 }), /more than once/],
  [() => tf.exp(x), /^exp: .*named tensor.*x\.tensor/],
])('refuses %s', (compute, message) => expect(compute).toThrow(message));

test('tidy keeps only the named tensor that it returns', () => {
  const before = tf.memory().numTensors;
  tf.tidy(() => x.sub(x.mean('time')).isel({ city: 0, lat: 0 })).dispose();
  expect(tf.memory().numTensors).toBe(before);
});
