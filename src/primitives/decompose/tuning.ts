/** The numbers of the decompositions that were chosen for speed, or by trial. */

/** Elements within this share of a vector's largest count as equal to it, so that rounding does not choose its sign. */
export const SIGN_TIE = 2 ** -14;

/** The rows of a leaf in the tree of a tall QR: few enough for the cache… */
export const LEAF_ROWS = 512;
/** …but at least this many for each column, so that the levels above are a small part of the work. */
export const LEAF_ROWS_PER_COLUMN = 8;

/** After this many sweeps with no new eigenvalue, Francis's iteration tries other shifts. */
export const SCHUR_PATIENCE = 10;

// The CPU.

/** Columns that stay in the cache while the reflectors pass… */
export const SERIAL_PANEL = 32;
/** …and those that share each load of a reflector. */
export const SERIAL_TOGETHER = 4;
/** The most shifted QR steps for each value. Two or three are usual. */
export const MOST_QR_STEPS = 30;

// WebGPU.

/** Threads in a workgroup, where each has a long task of its own on a software adapter. Few, so that all its cores get some. */
export const SOLO_WORKGROUP_SIZE = 8;
/** The most elements of small matrices that a workgroup stages. */
export const STAGED_FLOATS = 4096;
/** Up to this many rows, a panel is too short to share among a team. */
export const TALLEST_SOLO_PANEL = 24;
/** The threads that factor a panel… */
export const FACTOR_TEAM = 64;
/** …the rows that each of them holds in its registers, which are together those of a leaf… */
export const HELD_ROWS = 8;
/** …and the threads that reflect a block, whose 64 sums each must fit the workgroup's memory. */
export const APPLY_TEAM = 32;
/** A thread adds up this many rows at a time, and then those sums, which keeps the rounding errors small. */
export const SUMMED_ROWS = 12;
/** The rows that a thread of a software adapter moves. */
export const MOVED_ROWS = 64;

/** The side of the largest tile of block Jacobi that a thread keeps in its registers… */
export const REGISTER_TILE = 8;
/** …and of that which a team keeps in the workgroup's memory, with the rotations of both sides. */
export const TEAM_TILE = 32;
/** The threads that sweep such a tile. */
export const SWEEP_TEAM = 128;
/** On a software adapter, one thread sweeps a matrix of up to this side sooner than the dispatches of its rounds could start. */
export const LARGEST_SOLO_JACOBI = 32;

/**
 * The Jacobi sweeps that a matrix is given. Graded and repeated values take the most: 9 at a side of 32, and 14 at 128. Those that a matrix
 * does not need cost little, but each takes its dispatches.
 */
export const sweepsFor = (side: number): number => Math.max(Math.ceil(6 + Math.log2(side) ** 2 / 3), 16);

/** Up to this side, a thread of a GPU finds a Schur form alone… */
export const LARGEST_SOLO_SCHUR = 8;
/** …and above it, this many share each rotation. */
export const SCHUR_TEAM = 32;
/** The rotations that a Schur form is given on WebGPU. A random matrix takes about twice the square of its side. */
export const schurTicksFor = (side: number): number => side * (6 * side + 160);
