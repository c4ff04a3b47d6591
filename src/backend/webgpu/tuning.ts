/**
 * The one tuning table. Every algorithm is written once, and takes its shape from here.
 *
 * A hardware GPU wants tens of thousands of threads that read neighbouring memory. A software adapter has a few
 * cores and pays for each thread, so it wants few threads with long runs.
 */

/** Which kind of adapter the kernels are shaped for. */
export type TuningName = 'hardware' | 'software';

/** The numbers that shape the kernels. */
export interface Tuning {
  /** Threads in a workgroup of an elementwise kernel. */
  readonly workgroupSize: number;
  /** Threads in a workgroup of a kernel whose threads loop. */
  readonly loopingWorkgroupSize: number;
  /** Quads that a thread takes in one stretch of cheap code: an elementwise kernel, or a round of an unrolled loop. */
  readonly quadsPerThread: number;
  /** The most quads side by side that one thread takes, where they share work. More than one spoils coalescing. */
  readonly neighbouringQuads: number;
  /** How many times over a thread takes its quads, if it holds values that are broadcast over rows. */
  readonly rounds: number;
  /** Enough threads to keep the adapter busy. Rows are split until there are this many. */
  readonly busyThreads: number;
  /** The fewest steps worth a thread of their own. */
  readonly shortestRun: number;
  /** The most steps in one of a row's runs. It bounds rounding errors, and every loop. */
  readonly longestRun: number;
  /** How many neighbouring threads take turns along one row of a reduction. */
  readonly tileWidth: number;
  /** Threads that share one tile of a radix sort, each with a counter for every digit. */
  readonly sortWorkgroupSize: number;
  /** Bits in a digit of a radix sort. */
  readonly digitBits: number;
  /** Keys for each thread of a radix sort. */
  readonly sortRun: number;
  /** Whether a thread copies the uniforms first. A software adapter would load and check one at each use. */
  readonly copiesUniforms: boolean;
  /** Whether a needless write is cheaper than a branch on the data. */
  readonly avoidsBranches: boolean;
}

/** The two profiles. */
export const tunings: Readonly<Record<TuningName, Tuning>> = {
  hardware: {
    workgroupSize: 256,
    loopingWorkgroupSize: 128,
    quadsPerThread: 2,
    neighbouringQuads: 1,
    rounds: 1,
    busyThreads: 65536,
    shortestRun: 16,
    longestRun: 256,
    tileWidth: 32,
    sortWorkgroupSize: 64,
    digitBits: 4,
    sortRun: 16,
    copiesUniforms: false,
    avoidsBranches: false,
  },
  software: {
    workgroupSize: 256,
    loopingWorkgroupSize: 16,
    quadsPerThread: 4,
    neighbouringQuads: 8,
    rounds: 4,
    busyThreads: 64,
    shortestRun: 64,
    longestRun: 256,
    tileWidth: 1,
    sortWorkgroupSize: 8,
    digitBits: 8,
    sortRun: 2048,
    copiesUniforms: true,
    avoidsBranches: true,
  },
};

/** The length of the runs that give `slots` rows of `steps` steps enough threads. */
export function runLengthFor(
  { busyThreads, shortestRun, longestRun }: Tuning,
  slots: number,
  steps: number,
): number {
  const even = Math.ceil(steps / Math.ceil(busyThreads / slots));
  return Math.min(Math.max(even, shortestRun), longestRun);
}

/** What the shaders are generated for. */
export interface Target {
  readonly tuning: Tuning;
  /** Whether the adapter's float division is correctly rounded, as a CPU's is. */
  readonly exactDivision: boolean;
  /** How many rounds one thread's loops may take in one dispatch. */
  readonly maxLoopRounds: number;
}
