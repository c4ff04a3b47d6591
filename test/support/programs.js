/** Runs programs on the built package, as a user would. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs Node. It fails if the process does not exit by itself. */
export const node = (args, timeout = 300_000) =>
  // A process that is stuck in its microtasks never sees a gentler signal.
  promisify(execFile)(process.execPath, args, { timeout, killSignal: 'SIGKILL' });

/** Runs the program of overlapping calls for `seed`. It rejects at a wrong value, a failure with no cause, or a hang. */
export async function runOverlappingCalls(seed) {
  const { stdout } = await node([fileURLToPath(new URL('./overlap.js', import.meta.url)), `${seed}`], 90_000);
  if (stdout !== 'ok\n') throw new Error(`program ${seed} ended with calls that never settled.`);
}

/** Runs `code` as a module that has `tf`. */
export const program = (code, flags = []) =>
  node([...flags, '--input-type=module', '-e', `import * as tf from 'tensorweft'; ${code}`]);
