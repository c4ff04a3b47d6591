/** The results as Markdown. */

const time = (result) => (result ? (result.median?.toFixed(1) ?? 'fails') : '–');

/** How many times faster we are than the faster peer that gave the right answer. */
const ratioOf = ({ tensorweft, tfjs, jax }) =>
  Math.min(tfjs?.median ?? Infinity, jax?.median ?? Infinity) / tensorweft.median;

export function markdown({ adapter, rows }) {
  const ratios = rows.map(ratioOf).filter(Number.isFinite);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const line = (row) => {
    const ratio = Number.isFinite(ratioOf(row)) ? ratioOf(row).toFixed(1) : '–';
    const first = row.tensorweft.first?.toFixed(0) ?? '–';
    return `| ${[row.name, time(row.tensorweft), time(row.tfjs), time(row.jax), ratio, row.dispatches, first].join(' | ')} |`;
  };
  const failures = rows.flatMap((row) =>
    ['tensorweft', 'tfjs', 'jax']
      .filter((name) => row[name]?.error)
      .map((name) => `- ${name}, ${row.name}: ${row[name].error}`),
  );
  return [
    `Adapter: ${adapter}. Medians in ms.\n`,
    '| workload | tensorweft | TensorFlow.js | jax-js | ratio to the faster peer | dispatches | first call |',
    '|---|--:|--:|--:|--:|--:|--:|',
    ...rows.map(line),
    ...(ratios.length ? [`\nGeometric mean of the ratios: ${mean.toFixed(1)}.`] : []),
    ...failures,
  ].join('\n');
}
