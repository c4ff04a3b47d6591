import { type Context, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import type { WindowsSpec } from './direct.js';

/** Folds window by window, with sums in double precision. */
export function runWindows({ fold, sliding, image, filter, store }: WindowsSpec, context: Context): void {
  const [down, across] = sliding;
  const [batch, , , channels] = image.groups.flat();
  const [columns] = store.groups[3];
  const [pixels] = loadAll(image, context);
  const [weights] = filter ? loadAll(filter, context) : [];
  const results = new Float32Array(batch * down.count * across.count * columns);
  const totals = new Float64Array(columns);
  const neutral = filter ? 0 : -Infinity;
  const padding = new Float32Array(channels).fill(neutral);

  const addTap = (values: ArrayLike<number>, at: number, tap: number): void => {
    if (fold === 'max') for (let c = 0; c < columns; c++) totals[c] = Math.max(totals[c], values[at + c]);
    else if (fold === 'depthwise')
      for (let c = 0; c < columns; c++) totals[c] += values[at + c] * weights[tap * columns + c];
    else
      for (let c = 0, w = tap * channels * columns; c < channels; c++)
        for (let k = 0, value = values[at + c]; k < columns; k++) totals[k] += value * weights[w++];
  };

  for (let place = 0; place * columns < results.length; place++) {
    const line = Math.floor(place / across.count);
    const firstRow = Math.floor(line / down.count) * down.size;
    totals.fill(neutral);
    for (let i = 0; i < down.taps; i++) {
      const y = (line % down.count) * down.stride + i * down.dilation - down.before;
      for (let j = 0; j < across.taps; j++) {
        const x = (place % across.count) * across.stride + j * across.dilation - across.before;
        const isInside = y >= 0 && y < down.size && x >= 0 && x < across.size;
        const at = isInside ? ((firstRow + y) * across.size + x) * channels : 0;
        addTap(isInside ? pixels : padding, at, i * across.taps + j);
      }
    }
    results.set(totals, place * columns);
  }
  storeAll(store, results, context);
}
