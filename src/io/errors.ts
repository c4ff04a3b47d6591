/** Puts the names of a reader, of a part of a file and of its format into errors. */
import { ArgumentError, attribute, invalid } from '../engine/basics/errors.js';

/** Runs the reader or writer `name`, and starts its errors with that name. */
export async function runAs<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw attribute(name, error);
  }
}

/** Like `runAs`, for a reader that yields. */
export async function* streamAs<T>(
  name: string,
  start: () => AsyncIterable<T>,
): AsyncGenerator<T, void, undefined> {
  try {
    yield* start();
  } catch (error) {
    throw attribute(name, error);
  }
}

/** Runs `work`, whose errors are about one `part` of a file. */
export function within<T>(part: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ArgumentError
      ? new ArgumentError(error.kind, `in ${part}, ${error.message}`)
      : error;
  }
}

/** A file that breaks a rule of its format. */
export const damaged = (reason: string): ArgumentError => invalid(`the file is damaged: ${reason}.`);

/** A file that ends before `part` does. */
export const truncated = (part: string, needed: number, present: number): ArgumentError =>
  invalid(`the file is truncated: ${part} needs ${needed} bytes, but only ${present} are there.`);

/** What a library threw while it decoded a file, as an error about the file. */
export function undecodable(format: string, error: unknown): ArgumentError {
  if (error instanceof ArgumentError) return error;
  const reason = error instanceof Error ? error.message : String(error);
  // A library that trips over missing bytes speaks only of its own variables.
  const detail = error instanceof TypeError || reason.includes('DataView') ? '' : ` (${reason})`;
  return invalid(`the ${format} data is damaged, truncated or of an unsupported kind${detail}.`);
}
