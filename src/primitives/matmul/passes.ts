import type { Pass } from '../../engine/backends/webgpu/launch.js';
import { upTo } from '../../engine/basics/shape.js';
import { MAX_SUBMIT_WORK } from '../../engine/basics/tuning.js';

/** The passes over `tasks` tasks of `work` multiply-adds each. Drivers stop a dispatch that runs too long, so there may be several. */
export function boundedPasses(
  tasks: number,
  work: number,
  pass: (first: number, end: number) => Pass,
): Pass[] {
  const most = Math.max(Math.floor(MAX_SUBMIT_WORK / work), 1);
  return upTo(Math.ceil(tasks / most)).map((i) => {
    const [first, end] = [i * most, Math.min((i + 1) * most, tasks)];
    return { ...pass(first, end), work: (end - first) * work };
  });
}
