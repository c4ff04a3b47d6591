/** What the planner hands to a backend. */
import type { DType } from '../basics/dtype.js';
import type { Node } from '../graph/node.js';
import type { Operation } from '../graph/primitive.js';
import type { IndexCheck, Program } from './program.js';

/** A buffer as a kernel sees it. */
export interface BufferType {
  readonly dtype: DType;
  readonly size: number;
}

/**
 * A primitive's algorithm, with fused expressions at its loads and stores. It refers to no node, and equal kernels are one
 * object, so a backend can keep what it has compiled under it.
 */
export interface Kernel<Spec = unknown> {
  readonly primitive: Operation;
  /** For people, such as `reduce sum`. */
  readonly name: string;
  /** Plain data, of the primitive's own making. */
  readonly spec: Spec;
  /** The dtype of its first output. */
  readonly dtype: DType;
  /** Its buffers. One of an extended dtype is given as its words. */
  readonly inputs: readonly BufferType[];
  readonly outputs: readonly BufferType[];
}

/** One run of a kernel. */
export interface KernelCall {
  readonly kernel: Kernel;
  readonly inputs: readonly Node[];
  readonly outputs: readonly Node[];
  readonly scalars: readonly number[];
  readonly checks: readonly IndexCheck[];
  /** The params of the node that it computes, for what is not plain data. */
  readonly params: unknown;
}

/** The calls that, in order, give the outputs of one primitive their values. */
export interface Step {
  /** The name of the primitive. */
  readonly name: string;
  readonly outputs: readonly Node[];
  readonly calls: readonly KernelCall[];
  /** For each of the first calls, the node that it only copies. If nothing else needs that, its storage can be the output. */
  readonly bases: readonly Node[];
  /** The temporaries that no later step reads. */
  readonly spent: readonly Node[];
}

/** What a backend can take in one kernel. */
export interface Limits {
  /** Stored inputs. */
  readonly maxInputs: number;
  /** Bytes in one input or output. */
  readonly maxBytes: number;
  /** Whether a thread has too few rounds to spare for a scalar op's loop inside an algorithm's. */
  readonly keepsLoopsApart?: boolean;
  /** Whether it has float64 of its own, with every function. */
  readonly hasDoubles?: boolean;
  /** Whether one thread does all the work, so that nothing is gained by sharing it out, and memory is cheap beside arithmetic. */
  readonly isSerial?: boolean;
  /** Whether neighbouring threads must read neighbouring memory, so that none may walk a row of its own. */
  readonly coalesces?: boolean;
}

/** The programs among the fields of a kernel's spec. */
export const programsOf = ({ spec }: Kernel): Program[] =>
  Object.values(spec as object).filter((part) => part?.instructions);
