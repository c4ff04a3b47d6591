/** Runs programs on the built package, as a user would. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs Node. It fails if the process does not exit by itself. */
export const node = (args) => promisify(execFile)(process.execPath, args, { timeout: 300_000 });

/** Runs `code` as a module that has `tf`. */
export const program = (code, flags = []) =>
  node([...flags, '--input-type=module', '-e', `import * as tf from 'tensorweft'; ${code}`]);
