// Prepares four years of Seattle's daily weather for a model, on the GPU.
// The data is NOAA's (public domain), from the package vega-datasets.
import { readFile } from 'node:fs/promises';
import { csvParse } from 'd3-dsv';
import * as tf from 'tensorweft';

await tf.setBackend('webgpu');
const { description, vendor, architecture } = tf.getDevice().adapterInfo;
console.log(`backend: ${tf.getBackend()} (${description || `${vendor} ${architecture}`})`);

const file = new URL('../data/seattle-weather.csv', import.meta.resolve('vega-datasets'));
const days = csvParse(await readFile(file, 'utf8'));
const columns = ['precipitation', 'temp_max', 'temp_min', 'wind'];
const readings = tf.tensor(days.map((day) => columns.map((column) => Number(day[column]))));
await tf.print(`\nDaily readings (${columns.join(', ')}):\n`, readings);

// The mean and variance have one value for each column, and broadcast over the days.
const { mean, variance } = tf.moments(readings, 0);
const standardized = readings.sub(mean).div(variance.sqrt());
await tf.print('\nStandardized:\n', standardized);

// y[t] = 0.9 y[t-1] + 0.1 x[t], for all four columns at once.
const smoothed = tf.linearRecurrence(0.9, standardized.mul(0.1), { initial: standardized.at(0) });
await tf.print('\nSmoothed:\n', smoothed);

const rowOf = (date) => days.findIndex((day) => day.date === date);
const holidays = ['2012-07-04', '2013-12-25', '2015-07-04'];
await tf.print(`\nSmoothed, on ${holidays.join(', ')}:\n`, smoothed.gather(holidays.map(rowOf)));

// The day of each column's record, paired with that column: the indices never leave the GPU.
const cells = tf.stack([readings.argMax(0), tf.range(0, columns.length, 1, 'int32')], 1);
await tf.print('\nThe [day, column] of each record:\n', cells);
await tf.print('\nThe records:\n', tf.gatherND(readings, cells));

const kinds = [...new Set(days.map((day) => day.weather))].sort();
const weather = tf.sparseTensor(
  days.map((day, row) => [row, kinds.indexOf(day.weather)]),
  tf.ones([days.length]),
  [days.length, kinds.length],
);
await tf.print(`\nThe weather, one-hot (${kinds.join(', ')}):\n`, weather);
await tf.print('\nDays of each kind:\n', weather.toDense().sum(0));
