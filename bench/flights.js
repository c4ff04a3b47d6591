/**
 * Takes the 3 million rows of vega-datasets' flights-3m.parquet through a pipeline, checks the result against a plain
 * loop, and prints time and memory. It needs `npm run build` first.
 *
 *   node scripts/with-webgpu.js node bench/flights.js [--backend cpu] [--stream]
 */
import { openAsBlob } from 'node:fs';
import { parseArgs } from 'node:util';
import * as tf from 'tensorweft';
import { readParquet, streamParquet } from 'tensorweft/io';
import {
  ColumnTransformer,
  OneHotEncoder,
  Pipeline,
  SimpleImputer,
  StandardScaler,
} from 'tensorweft/preprocess';

const { values: settings } = parseArgs({
  options: { backend: { type: 'string', default: 'webgpu' }, stream: { type: 'boolean' } },
});
await tf.setBackend(settings.backend);
const file = await openAsBlob(
  new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url),
);
const [numbers, words] = [
  ['delay', 'distance'],
  ['origin', 'destination'],
];
const columns = [...numbers, ...words];
const numeric = new Pipeline([new SimpleImputer(), new StandardScaler()]);
const encoder = new OneHotEncoder({ handleUnknown: 'ignore' });
const pipeline = new ColumnTransformer([
  ['numbers', numeric, numbers],
  ['airports', encoder, words],
]);

const report = {};
const mebibytes = (bytes) => Math.round(bytes / 2 ** 20);

async function measure(name, work) {
  const start = performance.now();
  let result;
  // Kept from `profile`, which would look through it for tensors.
  const { dispatches, peakBytes, bytesDownloaded } = await tf.profile(async () => {
    result = await work();
  });
  report[name] = {
    ms: Math.round(performance.now() - start),
    dispatches,
    'bytes read back': bytesDownloaded,
    'peak tensors, MiB': mebibytes(peakBytes),
    'peak process, MiB': mebibytes(process.resourceUsage().maxRSS * 1024),
  };
  return result;
}

async function transform(table) {
  const result = pipeline.transform(table);
  await tf.evaluate(result);
  return result;
}

/** Compares the last row of `result` with what the fitted numbers give for that of `table`. */
async function check(table, result) {
  const { mean, scale } = numeric.namedSteps.standardscaler;
  const row = table.rowCount - 1;
  const expected = new Float32Array(result.denseShape[1]);
  for (const [i, name] of numbers.entries())
    expected[i] = ((await table.column(name).data())[row] - mean[i]) / scale[i];
  const outputs = pipeline.getFeatureNamesOut();
  for (const name of words) expected[outputs.indexOf(`airports__${name}_${table.column(name)[row]}`)] = 1;
  const actual = await (await result.gather([row])).toDense().data();
  if (!actual.every((value, i) => Math.abs(value - expected[i]) < 1e-5))
    throw new Error('The result is wrong.');
}

if (settings.stream) {
  const last = await measure('fit on the first batch, then read and transform all', async () => {
    let latest;
    for await (const table of streamParquet(file, { columns })) {
      if (!pipeline.isFitted) await pipeline.fit(table);
      latest?.result.dispose();
      latest = { table, result: await transform(table) };
    }
    return latest;
  });
  await check(last.table, last.result);
} else {
  const table = await measure('read', () => readParquet(file, { columns }));
  await measure('fit', () => pipeline.fit(table));
  const result = await measure('transform', () => transform(table));
  await check(table, result);
  console.log(`The result has shape [${result.denseShape.join(', ')}] and ${result.nnz} entries.`);
}
console.table(report);
