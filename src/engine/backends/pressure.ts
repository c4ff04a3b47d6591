/**
 * A forgotten tensor is freed by a finalizer, but to the garbage collector it is a few bytes, not worth a collection.
 * So new device memory is matched by host memory that the collector does count. It is never touched, and so takes only
 * address space, and it goes with the next full collection.
 */

/** Growth between two collections that needs no help. */
const UNWATCHED_BYTES = 2 ** 26;
/** More than this would not make a collection any likelier. */
const MAX_BALLAST_BYTES = 2 ** 30;

let grown = 0;
let ballast: ArrayBuffer[] = [];

const collections = new FinalizationRegistry(() => {
  grown = 0;
  ballast = [];
});

/** Tells the garbage collector that `bytes` of device memory have been allocated. */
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
