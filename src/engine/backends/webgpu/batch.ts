/**
 * One evaluation on the device: usually one submit, and one round trip for whatever is read. It brings its bad-index flags
 * back with the results, and marks every storage that a fault spoils before anyone sees it.
 */

import type { TypedArray } from '../../basics/dtype.js';
import { dtypes } from '../../basics/dtype.js';
import { outOfRange, showBytes } from '../../basics/errors.js';
import { sizeOf } from '../../basics/shape.js';
import { MAX_SUBMIT_STEPS, MAX_SUBMIT_WORK, WORK_PER_ELEMENT } from '../../basics/tuning.js';
import type { Storage } from '../../graph/storage.js';
import type { Kernel, KernelCall } from '../../plan/kernel.js';
import { programsOf } from '../../plan/kernel.js';
import { activity, recordKernel } from '../activity.js';
import type { Batch } from '../backend.js';
import type { PooledBuffer } from './buffer-pool.js';
import { launchCommands, shaderCommand, transferCommand, uploadCommand } from './commands.js';
import type { DeviceState } from './device-state.js';
import { bufferOf } from './device-state.js';
import type { Launch, Scratch, Work } from './launch.js';
import { countPasses } from './launch.js';
import type { Command, Outcome } from './submission.js';
import { Submission } from './submission.js';
import { WordPages } from './word-pages.js';

/** See the file's header. */
export class GpuBatch implements Batch {
  private readonly submissions: Submission[];
  private readonly flags: WordPages;
  private readonly uploads: [Storage, TypedArray][] = [];

  constructor(
    private readonly state: DeviceState,
    private readonly workFor: (kernel: Kernel) => Work,
    sources: Iterable<Storage>,
  ) {
    state.recording = true;
    this.submissions = [new Submission(state)];
    this.flags = new WordPages(1, (bytes) => this.takeZeroed(bytes, []));
    // The queue writes before it runs the encoder, so uploads must not get buffers that this batch frees.
    for (const source of sources) if (!source.device && !source.error) this.upload(source);
  }

  run(call: KernelCall, inputs: readonly Storage[], outputs: readonly Storage[]): void {
    const { kernel } = call;
    const work = this.workFor(kernel);
    for (const output of outputs) {
      if (output.device) output.dropHostCopy();
      else this.state.attach(output);
    }
    if ('transfer' in work) {
      recordKernel(kernel, 0);
      this.add(transferCommand(work.transfer, inputs, outputs));
    } else if ('shaderCall' in work) {
      this.addWhole(
        shaderCommand(this.state, work.shaderCall(call.params), inputs, outputs, recordKernel(kernel, 1)),
      );
    } else {
      this.addLaunches(work.launches, call, inputs, outputs);
    }
  }

  /** Records a command, which does `work` multiply-adds and takes `serialSteps`. */
  add(command: Command, work = 0, serialSteps = 0): void {
    const load = Math.max(work / MAX_SUBMIT_WORK, serialSteps / MAX_SUBMIT_STEPS);
    if (this.current.load > 0 && this.current.load + load > 1) this.endSubmission();
    this.current.commands.push(command);
    this.current.load += load;
  }

  finish(reads: readonly Storage[]): Promise<(TypedArray | undefined)[]> {
    const { state, submissions } = this;
    const { pages } = this.flags;
    const wanted = reads.filter(({ error }) => !error);
    const staged = [
      ...wanted.map((storage) => [bufferOf(storage), storage.bytes] as const),
      ...pages.map(({ buffer, used }) => [buffer, 4 * used] as const),
    ];
    this.add({
      inputs: [],
      outputs: [],
      encode(encoder) {
        for (const [buffer, bytes] of staged) encoder.stage(buffer, bytes);
      },
    });
    for (const { bytes } of wanted) activity.bytesDownloaded += bytes;
    for (const { buffer } of pages) state.pool.give(buffer);
    const isUnchecked = submissions.some(({ commands }) =>
      commands.some(({ verify, pipeline }) => verify || pipeline?.error),
    );
    if (isUnchecked) state.unchecked++;
    state.recording = false;
    state.enqueue(submissions);
    const settled = Promise.all([state.latest, ...submissions.map(({ outcome }) => outcome)]).then(
      ([, ...outcomes]) => {
        if (isUnchecked) state.unchecked--;
        const downloads = this.settle(outcomes, wanted.length);
        return reads.map((storage) =>
          storage.error ? undefined : new dtypes[storage.dtype].array(downloads[wanted.indexOf(storage)]),
        );
      },
    );
    state.latest = settled.then(noop, noop);
    return settled;
  }

  private get current(): Submission {
    return this.submissions[this.submissions.length - 1];
  }

  private endSubmission(): void {
    this.submissions.push(new Submission(this.state));
  }

  /** Passes each fault to the storages that it spoils. Returns the downloads, or throws if there are none. */
  private settle(outcomes: readonly Outcome[], firstFlags: number): readonly ArrayBuffer[] {
    const { downloads, failure } = outcomes[outcomes.length - 1];
    const { pages } = this.flags;
    if (!failure)
      for (const [i, { words }] of pages.entries()) words.set(new Uint32Array(downloads[firstFlags + i]));
    let cause: Error | undefined;
    this.submissions.forEach(({ commands }, i) => {
      // Without its flags, no result can be trusted.
      cause = this.causeOf(outcomes[i].failure ?? (pages.length ? failure : undefined), commands);
      for (const command of commands) {
        const { inputs, outputs, pipeline, error } = command;
        const fault = error ?? cause ?? inputs.find((input) => input.error)?.error ?? command.verify?.();
        this.state.unproven.delete(command);
        if (!fault && pipeline) pipeline.isProven = true;
        for (const output of fault ? outputs : []) {
          if (output.host) output.dropDeviceCopy();
          else output.error ??= fault;
        }
      }
    });
    // Only now, so that a failed upload loses nothing.
    for (const [storage, array] of this.uploads.splice(0)) {
      storage.spareHostCopy();
      // After a failure, another upload of the array may be on its way.
      if (!cause && !storage.host) this.state.uploadArrays.give(array);
    }
    if (cause) throw cause;
    return downloads;
  }

  /** A lost device, or an earlier submit that failed while this one was on its way, is the cause of its failure. */
  private causeOf(failure: Error | undefined, commands: readonly Command[]): Error | undefined {
    const { lost, failures } = this.state;
    if (lost || !failure) return lost;
    const inherited = commands
      .flatMap(({ inputs }) => inputs)
      .find(({ error }) => error && failures.has(error));
    failures.add(failure);
    return inherited?.error ?? failure;
  }

  private upload(storage: Storage): void {
    this.state.attach(storage);
    this.uploads.push([storage, storage.host as TypedArray]);
    activity.bytesUploaded += storage.bytes;
    this.add(uploadCommand(this.state.device, storage));
  }

  /** A shader that is not ours gets a submit to itself until it has run once, so that it spoils nothing else. */
  private addWhole(command: Command): void {
    const isolated = !command.pipeline?.isProven;
    if (isolated && this.current.commands.length) this.endSubmission();
    this.add(command);
    if (!isolated) return;
    this.state.unproven.add(command);
    this.endSubmission();
  }

  private takeZeroed(bytes: number, outputs: readonly Storage[]): PooledBuffer {
    const pooled = this.state.pool.take('storage', bytes);
    this.add({
      inputs: [],
      outputs,
      encode: (encoder) => encoder.commands().clearBuffer(encoder.buffer(pooled), 0, bytes),
    });
    return pooled;
  }

  private takeScratch({ bytes, zeroed }: Scratch, outputs: readonly Storage[]): PooledBuffer {
    const { maxBytes, pool } = this.state;
    if (bytes > maxBytes) {
      throw outOfRange(
        `this work needs ${showBytes(bytes)} of scratch space, but the largest buffer on this device is ` +
          `${showBytes(maxBytes)}. Work on the tensor in parts.`,
      );
    }
    return zeroed ? this.takeZeroed(bytes, outputs) : pool.take('storage', bytes);
  }

  private addLaunches(
    launches: readonly Launch[],
    call: KernelCall,
    inputs: readonly Storage[],
    outputs: readonly Storage[],
  ): void {
    const { kernel } = call;
    const space = launches.find(({ scratch }) => scratch)?.scratch;
    const scratch = space && this.takeScratch(space, outputs);
    const dispatches = countPasses(launches);
    const record = recordKernel(kernel, dispatches);
    const elements = Math.max(
      ...programsOf(kernel).map(({ groups }) => sizeOf(groups.flat())),
      outputs[0].size,
    );
    for (const launch of launches) {
      const flags = launch.checks.length ? this.flags.reserve(launch.checks.length) : undefined;
      const commandFor = launchCommands(this.state, launch, call, {
        inputs,
        outputs,
        scratch,
        flags,
        record,
      });
      for (const pass of launch.passes)
        this.add(commandFor(pass), pass.work ?? (WORK_PER_ELEMENT * elements) / dispatches, pass.serialSteps);
    }
    if (scratch) this.state.pool.give(scratch);
  }
}

function noop(): void {}
