/**
 * A forgotten tensor is freed by a finalizer, but to the garbage collector it is a few bytes, not worth a collection.
 * So a backend's new memory is matched by an array that the collector does count. That is never touched, and so takes only
 * address space, and it goes with the next full collection.
 */
import { MAX_BALLAST_BYTES, UNWATCHED_BYTES } from '../basics/tuning.js';

let grown = 0;
let ballast: ArrayBuffer[] = [];

const collections = new FinalizationRegistry(() => {
  grown = 0;
  ballast = [];
});

/** Tells the garbage collector that a backend has allocated `bytes` that it cannot see. */
export function addPressure(bytes: number): void {
  if (grown === 0) collections.register({}, 0);
  grown += bytes;
  if (grown <= UNWATCHED_BYTES || grown > MAX_BALLAST_BYTES) return;
  try {
    ballast.push(new ArrayBuffer(bytes));
  } catch {
    // Failing to find the room has made the engine collect, which was the aim.
  }
}
