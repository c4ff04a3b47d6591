/**
 * The numbers that were chosen for speed or memory, and could be others without a wrong result. Signals and linear algebra have theirs
 * beside their primitives. A GPU's kernels take theirs from one of two profiles.
 */

// The graph.

/** A chain of unevaluated ops is cut off at this length… */
export const MAX_PENDING_DEPTH = 1024;
/** …or when it keeps this many stored inputs, as `sum = sum.add(batch)` in a loop would… */
export const MAX_PINNED_COUNT = 8;
/** …and this many bytes alive. */
export const MAX_PINNED_BYTES = 2 ** 28;
/** A value that is on the device too keeps its host copy only up to this size… */
export const HOST_COPY_BYTES = 2 ** 20;
/** …and the oldest such copies go when together they pass this. */
export const HOST_COPY_BUDGET = 2 ** 26;

// Fusion, in additions.

/** The most work that one kernel's expressions hold. It bounds shader size and recursion. */
export const MAX_KERNEL_COST = 96;
/** The same, where the alternative is a buffer larger than any that the backend has. */
export const MAX_UNSTORABLE_COST = 1024;
/** Work up to this is done again at each use, since storing and loading it would cost as much. */
export const RECOMPUTE_COST = 10;
/** The same on the CPU, whose caches make that cheaper. */
export const SERIAL_RECOMPUTE_COST = 8;
/** A reduction of up to this many steps can fuse into what uses it. */
export const LONGEST_UNROLLED_REDUCTION = 32;
/** The work of a load. */
export const LOAD_COST = 2;

// Caches. A program that keeps making new expressions must not keep everything.

/** Nodes in the graphs whose plans are kept. A step counts as four. */
export const CACHED_PLAN_NODES = 2 ** 15;
/** Kernels, and with them their shaders' texts. */
export const CACHED_KERNELS = 1024;
/** Compiled shaders. */
export const CACHED_PIPELINES = 1024;
/** Weights of `image.resize`. */
export const CACHED_TAPS = 2 ** 20;
/** Idle device buffers beyond this many bytes… */
export const MAX_POOLED_BYTES = 2 ** 28;
/** …or this count are destroyed, oldest first. */
export const MAX_POOLED_BUFFERS = 1024;
/** A backend may allocate this much between two garbage collections before the collector is urged on… */
export const UNWATCHED_BYTES = 2 ** 26;
/** …by ballast of up to this size. More would not make a collection any likelier. */
export const MAX_BALLAST_BYTES = 2 ** 30;

/** A padded axis is loaded with no clamp, if that leads at most this many elements beyond the buffer. The CPU's heap has room for that. */
export const MAX_OVERHANG = 2 ** 10;

// Composed ops.

/** Up to this many updates are scattered by one thread, in order. */
export const LONGEST_SERIAL_SCATTER = 64;
/** A mask counts its chosen values in blocks of this many. */
export const COMPACT_BLOCK = 64;
/** Steps that one thread of an `associativeScan` takes before a chunk's total is passed on. */
export const ASSOCIATIVE_CHUNK = 64;
/** With this many rows, a thread for each keeps any device busy. */
export const BUSY_ROWS = 2 ** 14;
/** `topk` narrows a row down when it has blocks of this length… */
export const SHORTEST_TOPK_BLOCK = 4;
/** …and this length in all. The two smaller sorts together are then at most half the row. */
export const SHORTEST_NARROWED_ROW = 64;
/** The most taps of a resize that fit in one elementwise kernel, with room for the ops that follow. */
export const MAX_UNROLLED_TAPS = 26;
/** The most products of two entries that `matMulSparse` lists at a time. */
export const SPARSE_PRODUCT_SLICE = 2 ** 22;

/** The terms that one kernel folds, in an extended dtype. */
export const TREE_FAN_IN = 4;
/** The most partial sums that a matrix product in an extended dtype stores. */
export const MOST_PARTIAL_PRODUCTS = 2 ** 21;

// The CPU backend.

/** The most memory for compiled kernels. Tensors beyond it wait in arrays of their own. */
export const MAX_HEAP_BYTES = 2 ** 30;
/** It grows by at least this. */
export const HEAP_GROWTH_BYTES = 2 ** 22;
/** Its blocks up to this size are kept by their power of two. Larger ones are joined with their free neighbours. */
export const LARGEST_SHELVED_BLOCK = 2 ** 12;
/** From this length on, a reduction's lanes lie along its row. */
export const SHORTEST_VECTOR_ROW = 12;
/** The rows of a matrix that are packed at a time, a multiple of six… */
export const PACKED_ROWS = 96;
/** …and their steps, which are added up in single precision. */
export const PACKED_STEPS = 256;
/** A symmetric product up to this size keeps all its sums, and so computes only half. */
export const LARGEST_MIRRORED_SIDE = 2048;
/** The products of a row that are added in single precision, a quarter of them in each lane. */
export const FLOAT_SUM_STEPS = 64;
/** From this length on, a row is sorted by digits of 11 bits, and below by 8. */
export const SHORTEST_WIDE_RADIX_ROW = 8192;
/** Float updates are added up in a copy of the output in doubles, if it is at most this many times their number. */
export const MOST_PLACES_PER_UPDATE = 32;
/** Up to this many places, each lane adds into a copy of its own, so that updates for one place do not wait for each other. */
export const MOST_PLACES_PER_LANE = 512;
/** Elements that the interpreter takes at a time. */
export const INTERPRETER_BLOCK = 1024;
/** From this many rows side by side in memory, it pays to scan them all together. */
export const ROWS_SCANNED_TOGETHER = 16;
/** To find the first few of a long row, at least this many candidates are collected between two sorts. */
export const FEWEST_CANDIDATES = 384;
/** A compiled selection of up to this many inserts each candidate at once. */
export const MOST_INSERTED_CANDIDATES = 16;
/** Up to this many keys are all compared with each needle. */
export const LONGEST_LINEAR_SEARCH = 64;
/** An expression that reads down columns takes this many of them at a time, whose lines of memory stay in the cache. */
export const TRANSPOSED_COLUMNS = 64;
/** Up to this length, clearing a radix sort's counters costs more than sorting by insertion. */
export const LONGEST_INSERTION_SORT = 48;

// WebGPU, under both profiles.

/** Drivers time whole submits, so one ends after this many multiply-adds… */
export const MAX_SUBMIT_WORK = 2 ** 34;
/** …or this many steps that must be taken one after another. */
export const MAX_SUBMIT_STEPS = 1e5;
/** The multiply-adds that a GPU could do in the time that a pass takes for one element. */
export const WORK_PER_ELEMENT = 32;
/** Some adapters allow hundreds of bindings, which would only make huge shaders. */
export const MAX_INPUTS = 16;
/** From this many elements a kernel may exploit its lengths. That takes a pipeline of its own, which fewer would not repay. */
export const LARGE_PROGRAM = 2 ** 15;
/** Unrolling past this much work for each lane only lengthens compilation. */
export const UNROLLED_COST = 48;
/** An unrolled loop is a pipeline of its own, which fewer elements would not repay. */
export const FEWEST_UNROLLED_ELEMENTS = 2 ** 18;
/** The same for an elementwise kernel, which gains less by it. */
export const FEWEST_UNROLLED_WRITES = 2 ** 19;
/** Shorter rows would spend their time in the loop for the rest. */
export const SHORTEST_UNROLLED_ROW = 128;
/** An elementwise thread takes more rounds only while that leaves this many workgroups. */
export const FEWEST_WORKGROUPS = 16;
/** Rows shorter than this waste much of each quad, and are not worth splitting. */
export const SHORT_ROW = 16;
/** So many of them repay a pipeline of their own in a reduction, however few their elements. */
export const FEWEST_SHORT_ROWS = 512;
/** On a software adapter, a reduction of up to this many rounds in all takes a single dispatch. */
export const LONGEST_UNSHARED_REDUCTION = 2048;
/** Splitting reads the input twice, but beyond this length a float scan needs it for its accuracy. */
export const LONGEST_WHOLE_SCAN = 2048;
/** Steps of a traced scan in one dispatch. Drivers stop a shader whose loops run too long. */
export const MOST_LOOP_STEPS = 2048;
/** A scatter on a software adapter gives bins of their own to at least this many threads. */
export const FEWEST_BINNING_THREADS = 8;

/** The steps of one thread of a matrix product: enough to repay a partial product… */
export const SHORTEST_PRODUCT_RUN = 128;
/** …and few enough to bound its loop and its rounding. */
export const LONGEST_PRODUCT_RUN = 8192;
/** From this side on, a matrix fills wide tiles well. */
export const WIDE_SIDE = 64;
/** Shorter rows would leave a radix sort's tiles mostly empty, and take few merges. */
export const LONGEST_MERGED_ROW = 16384;
/** Threads that share one tile of a radix sort, each with a counter for every digit. */
export const RADIX_WORKGROUP_SIZE = 8;
/** Bits in a digit of a radix sort. */
export const RADIX_DIGIT_BITS = 8;
/** Keys for each thread of a radix sort. */
export const RADIX_RUN = 2048;
/** One workgroup scans the counts of all of a row's radix tiles. */
export const MAX_RADIX_TILES = 512;
/** The most steps of a thread that selects the first few of a row's order. */
export const MOST_SELECTION_STEPS = 60_000;
/** The most that a thread sorts in its registers. */
export const LONGEST_SORTED_BLOCK = 16;

// The cooperative kernels of the hardware profile. Each stays within 16 KiB of workgroup memory.

/** The threads whose accesses a GPU serves together. */
export const WARP = 32;
/** Work of up to this many elements… */
export const LARGEST_SMALL_WORK = 2 ** 17;
/** …gets workgroups of this size: more of them, with less memory to clear. */
export const SMALL_WORKGROUP_SIZE = 64;
/** Values that a workgroup stages for short reductions… */
export const STAGED_TILE = 3072;
/** …of up to this many steps. Longer ones fill a team's lines of memory. */
export const LONGEST_STAGED_REDUCTION = 96;
/** The loads that make a thread of a team worth starting… */
export const FEWEST_TEAM_ROUNDS = 4;
/** …and the most that it takes. */
export const LONGEST_TEAM_RUN = 32;
/** Values in a tile of a transposition. */
export const TRANSPOSED_TILE = 1024;
/** Words that each thread of a scan takes from its tile. */
export const SCAN_WORDS_PER_THREAD = 8;
/** The most tiles that one workgroup scans in a row. */
export const MOST_SCAN_TILES = 4;
/** The steps of a series that it should take at least, for each summary that it leaves. */
export const SHORTEST_SCAN_SPAN = 160;
/** Pairs that each thread of a sort takes. An odd number avoids bank conflicts. */
export const SORT_PAIRS_PER_THREAD = 7;
/** Values of both matrices that a workgroup stages at a time. */
export const PRODUCT_TILE = 4096;
/** A product of fewer tiles than this splits its steps too… */
export const BUSY_PRODUCT_TILES = 48;
/** …into at most this many parts. */
export const MOST_PRODUCT_PARTS = 768;
/** Matrices of up to this many values are multiplied with no tiles. */
export const LARGEST_TINY_MATRIX = 64;
/** Words of bins that a workgroup of a scatter keeps to itself… */
export const WORKGROUP_BIN_WORDS = 4096;
/** …and the updates that each of its threads takes. */
export const BINNED_UPDATES_PER_THREAD = 32;

/** Which kind of adapter the kernels are shaped for. */
export type TuningName = 'hardware' | 'software';

/** The numbers that shape the kernels. */
export interface Tuning {
  /** Whether the threads of a workgroup share their work through its memory. On a software adapter a barrier is dear. */
  readonly cooperates: boolean;
  /** Threads in a workgroup of an elementwise or cooperative kernel. A device with a lower limit gets that. */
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

  /** Entries in a block of a segment, and blocks in a block of the next level. */
  readonly segmentFanIn: number;
  /** Whether a thread copies the uniforms first. A software adapter would load and check one at each use. */
  readonly copiesUniforms: boolean;
  /** Whether a needless write is cheaper than a branch on the data. */
  readonly avoidsBranches: boolean;
}

/**
 * The two profiles. A hardware GPU wants tens of thousands of threads that read neighbouring memory. A software adapter
 * has a few cores and pays for each thread, so it wants few threads with long runs.
 */
export const tunings: Readonly<Record<TuningName, Tuning>> = {
  hardware: {
    cooperates: true,
    workgroupSize: 256,
    loopingWorkgroupSize: 128,
    quadsPerThread: 2,
    neighbouringQuads: 1,
    rounds: 4,
    busyThreads: 65536,
    shortestRun: 16,
    longestRun: 256,

    segmentFanIn: 128,
    copiesUniforms: false,
    avoidsBranches: false,
  },
  software: {
    cooperates: false,
    workgroupSize: 256,
    loopingWorkgroupSize: 16,
    quadsPerThread: 4,
    neighbouringQuads: 8,
    rounds: 4,
    busyThreads: 64,
    shortestRun: 64,
    longestRun: 256,

    segmentFanIn: 64,
    copiesUniforms: true,
    avoidsBranches: true,
  },
};
