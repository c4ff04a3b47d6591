/**
 * The commands of one submit. They are recorded at once, and encoded when their shaders have been compiled. WebGPU reports
 * failures late, and a failed read gives zeros, so they run inside error scopes.
 */
import type { Storage } from '../../graph/storage.js';
import { activity } from '../activity.js';
import type { DeviceState } from './device-state.js';
import { Encoder } from './encoder.js';
import type { Pipeline } from './pipelines.js';

const ERROR_SCOPES: readonly GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];

/** One thing for the device to do. */
export interface Command {
  /** The storages whose errors pass to the outputs. */
  readonly inputs: readonly Storage[];
  readonly outputs: readonly Storage[];
  readonly pipeline?: Pipeline;
  encode(encoder: Encoder): void;
  /** Called once it has run. It returns the fault that it found in the values, if any. */
  verify?(): Error | undefined;
  /** Why it could not be encoded. */
  error?: Error;
}

/** What came of a submit. */
export interface Outcome {
  readonly downloads: readonly ArrayBuffer[];
  readonly failure?: Error;
}

/** See the file's header. */
export class Submission {
  readonly commands: Command[] = [];
  /** The multiply-adds and serial steps so far, as a share of what one submit may take. */
  load = 0;
  /** It never rejects. */
  readonly outcome: Promise<Outcome>;
  private resolve!: (outcome: Promise<Outcome>) => void;

  constructor(private readonly state: DeviceState) {
    activity.submits++;
    this.outcome = new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  get isReady(): boolean {
    return this.commands.every(({ pipeline }) => pipeline?.isSettled !== false);
  }

  /** Encodes and submits the commands. */
  submit(): void {
    const { state } = this;
    this.resolve(state.lost ? Promise.resolve({ downloads: [], failure: state.lost }) : this.run());
  }

  private async run(): Promise<Outcome> {
    const { state } = this;
    const { device } = state;
    for (const scope of ERROR_SCOPES) device.pushErrorScope(scope);
    const encoder = new Encoder(state);
    for (const command of this.commands) {
      // A shader that does not compile spoils only its own results.
      command.error = command.pipeline?.error;
      try {
        if (!command.error) command.encode(encoder);
      } catch (error) {
        command.error = error as Error;
      }
    }
    const running = encoder.submit();
    const scopes = Promise.all(ERROR_SCOPES.map(() => device.popErrorScope()));
    const [reported, ran] = await Promise.allSettled([scopes, running]);
    // Running out of memory makes later commands invalid, so it is the cause where there are both.
    const refused = reported.status === 'fulfilled' ? reported.value.find(Boolean) : reported.reason;
    if (!refused && ran.status === 'fulfilled') return { downloads: ran.value };
    state.pool.distrust(encoder.created);
    const cause = refused ?? (ran as PromiseRejectedResult).reason;
    return {
      downloads: [],
      failure: new Error(`WebGPU could not run the work: ${cause.message}`, { cause }),
    };
  }
}
