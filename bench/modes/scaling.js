/** Time and peak memory at ten times the size, and the counts of the hardware profile. */
import * as tf from 'tensorweft';
import { check } from '../check.js';
import { fixed, markdown, mebibytes, requireRight } from '../table.js';
import { timeInTurn, withContenders } from '../timing.js';

export async function* scale({ workloads, quick }) {
  const rows = [];
  for (const workload of workloads) {
    const measure = async (contenders) => {
      const [result] = await timeInTurn(contenders, quick ? 3 : 7);
      requireRight(workload.name, result);
      return { time: result.median, bytes: (await tf.profile(result.run)).peakBytes };
    };
    const [small, large] = [
      await withContenders(workload, ['tensorweft'], measure),
      await withContenders(workload, ['tensorweft'], measure, 10),
    ];
    rows.push([
      workload.name,
      fixed(large.time),
      fixed(large.time / small.time),
      mebibytes(large.bytes),
      fixed(large.bytes / small.bytes),
    ]);
    yield markdown(['workload, ten times as large', 'ms', 'growth', 'peak MiB', 'growth'], rows);
  }
}

export async function* hardware({ workloads }) {
  const rows = [];
  for (const workload of workloads) {
    await withContenders(workload, ['tensorweft'], async ([{ run, expected }]) => {
      check(await run(), expected);
      const { dispatches, submits, kernels } = await tf.profile(run);
      const total = (name) => mebibytes(kernels.reduce((sum, kernel) => sum + kernel[name], 0));
      rows.push([workload.name, dispatches, submits, total('inputBytes'), total('outputBytes')]);
    });
    yield markdown(['workload, hardware profile', 'dispatches', 'submits', 'MiB read', 'MiB written'], rows);
  }
}
