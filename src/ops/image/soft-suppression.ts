/**
 * Soft suppression, on values that have been read. Its order depends on the last digits of products of doubles, and each choice on
 * the one before, so no GPU could give the same indices.
 */
import { overlapOf } from '../../primitives/suppression/cpu.js';

/** The checked arguments of a suppression. */
export interface SuppressionLimits {
  readonly most: number;
  readonly iouThreshold: number;
  readonly scoreThreshold: number;
}

/** A box, with its score after the first `seen` of the kept boxes have lowered it. */
interface Candidate {
  readonly index: number;
  score: number;
  seen: number;
}

const comesFirst = (a: Candidate, b: Candidate): boolean =>
  a.score > b.score || (a.score === b.score && a.index < b.index);

/** Moves the top of a binary heap down to its place. */
function sink(heap: Candidate[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && comesFirst(heap[child + 1], heap[child])) child++;
    if (comesFirst(heap[at], heap[child])) return;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
}

/** The boxes that are kept. `order` has those that compete, best first, and then -1. A score is brought up to date only when it is the best. */
export function suppressSoftly(
  order: ArrayLike<number>,
  corners: ArrayLike<number>,
  scores: ArrayLike<number>,
  { most, iouThreshold, scoreThreshold }: SuppressionLimits,
  sigma: number,
): Candidate[] {
  const heap = Array.from(order).flatMap((index) =>
    index < 0 ? [] : { index, score: scores[index], seen: 0 },
  );
  const kept: Candidate[] = [];
  while (heap.length && kept.length < most) {
    const [best] = heap;
    const before = best.score;
    for (let other = kept.length - 1; other >= best.seen && best.score > scoreThreshold; other--) {
      const overlap = overlapOf(corners, best.index, kept[other].index);
      best.score =
        overlap >= iouThreshold ? Number.NaN : best.score * Math.exp((-0.5 / sigma) * overlap * overlap);
    }
    best.seen = kept.length;
    if (best.score === before) kept.push(best);
    if (best.score === before || !(best.score > scoreThreshold)) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    sink(heap);
  }
  return kept;
}
