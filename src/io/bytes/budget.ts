import { integer } from '../../engine/basics/arguments.js';
import { outOfRange, showBytes } from '../../engine/basics/errors.js';

/** What every reader takes. */
export interface ReadOptions {
  /** The most bytes that the file, its unpacked contents or its values may take, each. The default is 1 GiB. */
  maxBytes?: number;
}

/** The user's limit, or the default. */
export const byteLimit = (maxBytes: number = 2 ** 30): number =>
  maxBytes === Infinity ? maxBytes : integer('maxBytes', maxBytes, 0);

/** Adds up the memory that a file asks for, before it is allocated. */
export class Budget {
  private spent = 0;

  constructor(private readonly limit: number) {}

  /** Counts `bytes` for `what`, and refuses them if they pass the limit. */
  spend(bytes: number, what: string): void {
    this.spent += bytes;
    if (this.spent <= this.limit) return;
    throw outOfRange(
      `${what} would take at least ${showBytes(this.spent)} (${this.spent} bytes), but the limit is ` +
        `${showBytes(this.limit)}. If you trust the file, raise the option maxBytes.`,
    );
  }
}
