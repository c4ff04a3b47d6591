/**
 * Three million flights from Parquet through the page's pipeline: the time and the peak memory of each stage.
 * The data is the U.S. Bureau of Transportation Statistics', from the package vega-datasets.
 */
import * as tf from 'tensorweft';
import { buildPipeline, planColumns } from '../../examples/tables/pipeline.js';
import { readDataset } from '../../examples/tables/read.js';
import address from '../../node_modules/vega-datasets/data/flights-3m.parquet?url';
import { check } from '../check.js';
import { fixed, markdown, mebibytes } from '../table.js';

const NUMBERS = ['delay', 'distance'];
const AIRPORTS = ['origin', 'destination'];
const ROUNDS = 3;

/** By plain loops: the standardized numbers, then each airport's place among the sorted ones. */
async function expectedColumns(table) {
  const standardized = async (name) => {
    const column = table.column(name);
    const values = Float64Array.from(await column.data().finally(() => column.dispose()));
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
    return values.map((value) => (value - mean) / Math.sqrt(variance));
  };
  const coded = (name) => {
    const airports = table.column(name);
    const codes = new Map([...new Set(airports)].sort().map((airport, code) => [airport, code]));
    return Int32Array.from(airports, (airport) => codes.get(airport));
  };
  return [...(await Promise.all(NUMBERS.map(standardized))), ...AIRPORTS.map(coded)];
}

/** In the form of `expectedColumns`. Each row of the sparse result stores its two numbers and then two ones. */
async function requireExpected(features, expected) {
  const width = expected.length;
  const isSparse = features instanceof tf.SparseTensor;
  const [values, indices] = await Promise.all(
    isSparse ? [features.values.data(), features.indices.data()] : [features.data()],
  );
  if (values.length !== width * expected[0].length) throw new Error(`wrong answer: ${values.length} values`);
  let start = NUMBERS.length;
  for (const [place, column] of expected.entries()) {
    const isOneHot = isSparse && place >= NUMBERS.length;
    const found = (row) => {
      const entry = row * width + place;
      if (!isOneHot) return values[entry];
      return values[entry] === 1 && indices[2 * entry] === row ? indices[2 * entry + 1] - start : Number.NaN;
    };
    check(
      Float64Array.from(column, (_, row) => found(row)),
      column,
    );
    if (isOneHot) start += column.reduce((a, b) => Math.max(a, b)) + 1;
  }
}

export async function* pipeline() {
  const file = await (await fetch(address)).blob();
  // Only the runner can see the process; in your own browser the column stays empty.
  const hostPeak = async () => mebibytes(await (window.peakHostBytes?.() ?? Number.NaN));
  const hostAtStart = await hostPeak();
  const rows = [];
  const report = () =>
    markdown(
      ['stage', 'first run, ms', 'later runs, ms', 'dispatches', 'device peak, MiB', 'host peak so far, MiB'],
      rows,
    );

  /** Runs `work` once and then `ROUNDS` times, each to the end of the device's work. Returns the last result. */
  async function stage(name, work, rounds = ROUNDS) {
    const times = [];
    let [result, counts] = [];
    for (let round = 0; round <= rounds; round++) {
      if (result instanceof tf.Tensor || result instanceof tf.SparseTensor) result.dispose();
      window.gc?.();
      const start = performance.now();
      counts = await tf.profile(async () => {
        result = await work();
      });
      times.push(performance.now() - start);
    }
    const [first, ...later] = times;
    const median = later.sort((a, b) => a - b)[rounds >> 1];
    rows.push([
      name,
      fixed(first, 0),
      fixed(median, 0),
      counts.dispatches,
      mebibytes(counts.peakBytes),
      await hostPeak(),
    ]);
    return result;
  }

  const dataset = await stage('read, and count the categories', () => readDataset(file), 0);
  const fitted = [];
  for (const [text, label] of [
    ['ordinal', 'ordinal'],
    ['onehot', 'one-hot'],
  ]) {
    const steps = buildPipeline(planColumns(dataset, { text, uses: new Map([['date', 'drop']]) }), {});
    await stage(`fit, ${label}`, () => steps.fit(dataset.data));
    const features = await stage(`transform, ${label}`, async () => {
      const result = steps.transform(dataset.data);
      await tf.evaluate(result);
      return result;
    });
    rows.at(-1)[0] += `: [${(features.denseShape ?? features.shape).join(', ')}]`;
    features.dispose();
    fitted.push(steps);
    yield report();
  }

  // Last, as the check's own memory would count in the peaks.
  const expected = await expectedColumns(dataset.data);
  for (const steps of fitted) {
    const features = steps.transform(dataset.data);
    await requireExpected(features, expected).finally(() => features.dispose());
  }
  yield `${report()}

flights-3m.parquet: ${NUMBERS.join(' and ')} are filled and standardized, and ${AIRPORTS.join(' and ')} encoded.
Every value matches a plain loop. Later runs are the median of ${ROUNDS}. The device peak counts live tensors.
The host peak is the resident memory of the page's process, which was ${hostAtStart} MiB before the read.`;
}
