/**
 * One evaluation on the device: one command encoder, one submit, and one round trip for whatever is read.
 *
 * WebGPU reports failures late, and a failed read gives zeros. So a batch runs inside error scopes, brings its
 * bad-index flags back with the results, and marks every storage that a failure spoils before anyone sees it.
 */
import { dtypes, type TypedArray } from '../../core/dtype.js';
import { outOfRange, showBytes } from '../../core/errors.js';
import type { IndexCheck, ShaderCall } from '../../graph/primitive.js';
import type { Storage } from '../../graph/storage.js';
import type { Kernel } from '../../plan/kernel.js';
import { activity, type KernelRecord, recordKernel } from '../activity.js';
import type { Batch } from '../backend.js';
import type { Role } from './buffer-pool.js';
import type { Launch, Scratch } from './codegen/shader.js';
import { bufferOf, type DeviceState } from './device-state.js';
import { download, wholeWords } from './download.js';
import { countPasses, type Transfer, transferFor } from './kernels/launch.js';
import type { LaunchCache } from './launch-cache.js';
import { Stopwatch } from './stopwatch.js';
import { type Page, WordPages } from './word-pages.js';

const ERROR_SCOPES: readonly GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];

/** A write to a storage, and everything that could spoil it. */
interface Write {
  readonly output: Storage;
  readonly inputs: readonly Storage[];
  readonly flags?: { readonly page: Page; readonly start: number; readonly checks: readonly IndexCheck[] };
}

/** See the file's header. */
export class GpuBatch implements Batch {
  private readonly encoder: GPUCommandEncoder;
  private pass: GPUComputePassEncoder | undefined;
  private readonly uniforms: WordPages;
  private readonly flags: WordPages;
  private readonly writes: Write[] = [];
  private timed: KernelRecord | undefined;
  private readonly stopwatch: Stopwatch;
  /** What each of the users' shaders has to say about its own compilation. */
  private readonly complaints: Promise<Error | undefined>[] = [];
  private readonly created: GPUBuffer[] = [];

  constructor(
    private readonly state: DeviceState,
    private readonly launches: LaunchCache,
    sources: Iterable<Storage>,
  ) {
    const { device } = state;
    state.encoding = true;
    for (const scope of ERROR_SCOPES) device.pushErrorScope(scope);
    this.encoder = device.createCommandEncoder();
    this.stopwatch = new Stopwatch(device);
    this.uniforms = new WordPages(device.limits.minUniformBufferOffsetAlignment / 4, (bytes) =>
      this.take('uniform', bytes),
    );
    this.flags = new WordPages(1, (bytes) => {
      const buffer = this.take('storage', bytes);
      this.endPass();
      this.encoder.clearBuffer(buffer);
      return buffer;
    });
    // The queue writes before it runs the encoder, so uploads must not get buffers that this batch frees.
    for (const source of sources) if (!source.device && !source.error) this.upload(source);
  }

  run(kernel: Kernel, inputs: readonly Storage[], output: Storage): void {
    this.prepareOutput(output);
    const transfer = transferFor(kernel, output);
    if (transfer) {
      recordKernel(kernel, output, 0);
      this.transfer(transfer, inputs[0], output);
    } else if (kernel.kind === 'custom') {
      this.startTiming(recordKernel(kernel, output, 1));
      this.call(kernel.call, inputs, output);
    } else {
      const launches = this.launches.launchesFor(kernel, output);
      const scratch = launches[0].scratch && this.takeScratch(launches[0].scratch);
      this.startTiming(recordKernel(kernel, output, countPasses(launches)));
      for (const launch of launches) this.dispatch(launch, inputs, output, scratch);
      if (scratch) this.state.pool.give(scratch);
    }
  }

  /** Lets `encode` add commands of its own, which read the buffer of `storage` or, if it `isNew`, fill it. */
  access(
    storage: Storage,
    isNew: boolean,
    encode: (encoder: GPUCommandEncoder, buffer: GPUBuffer) => void,
  ): void {
    if (isNew) {
      this.prepareOutput(storage);
      this.writes.push({ output: storage, inputs: [] });
    }
    this.endPass();
    encode(this.encoder, bufferOf(storage));
  }

  finish(reads: readonly Storage[]): Promise<(TypedArray | undefined)[]> {
    const { state } = this;
    const { device } = state;
    const staged = [
      ...reads.map((storage) => (storage.error ? undefined : this.stage(bufferOf(storage), storage.bytes))),
      ...this.flags.pages.map(({ buffer, used }) => this.stage(buffer, used * 4)),
    ];
    this.endPass();
    const times = this.stopwatch.resolve(this.encoder, (bytes) => this.take('query', bytes));
    if (times) staged.push(this.stage(...times));
    for (const { buffer, words, used } of this.uniforms.pages)
      device.queue.writeBuffer(buffer, 0, words, 0, used);
    device.queue.submit([this.encoder.finish()]);
    activity.submits++;
    for (const storage of reads) activity.bytesDownloaded += storage.bytes;
    const downloads = staged.map((each) => (each ? download(state, ...each) : new ArrayBuffer(0)));
    const scopes = ERROR_SCOPES.map(() => device.popErrorScope());
    state.encoding = false;
    for (const { buffer } of [...this.uniforms.pages, ...this.flags.pages]) state.pool.give(buffer);
    if (times) state.pool.give(times[0]);
    state.pool.trim();
    state.unchecked += this.flags.pages.length;

    const ran = staged.some(Boolean) ? undefined : device.queue.onSubmittedWorkDone();
    const outcome = Promise.allSettled([
      Promise.all(scopes),
      Promise.all(downloads),
      ran,
      Promise.all(this.complaints),
      state.latest,
    ]);
    const settled = outcome.then(([reported, downloaded, done, compiled]) => {
      state.unchecked -= this.flags.pages.length;
      const complaint = compiled.status === 'fulfilled' ? compiled.value.find(Boolean) : undefined;
      const refused = reported.status === 'fulfilled' ? reported.value.filter((error) => error !== null) : [];
      const rejected = [reported, downloaded, done].find((result) => result.status === 'rejected');
      // Running out of memory makes later commands invalid, so it is the cause where there are both.
      const cause = refused[0] ?? rejected?.reason;
      const failure =
        state.lost ??
        complaint ??
        (cause && new Error(`WebGPU could not run the work: ${cause.message}`, { cause }));
      return this.settle(reads, downloaded.status === 'fulfilled' ? downloaded.value : [], failure);
    });
    state.latest = Promise.allSettled([settled]).then(() => {});
    return settled;
  }

  private settle(
    reads: readonly Storage[],
    downloads: ArrayBuffer[],
    failure?: Error,
  ): (TypedArray | undefined)[] {
    if (failure) {
      this.state.pool.distrust(this.created);
      // An earlier batch that failed while this one was on its way is the cause.
      const cause =
        this.writes
          .flatMap(({ inputs }) => inputs)
          .find(({ error }) => error && this.state.failures.has(error))?.error ?? failure;
      this.state.failures.add(cause);
      for (const { output } of this.writes) {
        if (output.host) output.dropDeviceCopy();
        else output.error ??= cause;
      }
      throw cause;
    }
    this.flags.pages.forEach(({ words }, i) => {
      words.set(new Uint32Array(downloads[reads.length + i]));
    });
    this.stopwatch.read(downloads[downloads.length - 1]);
    for (const { output, inputs, flags } of this.writes) {
      output.error ??= inputs.find(({ error }) => error)?.error;
      flags?.checks.forEach((check, i) => {
        const end = flags.start + flags.checks.lastIndexOf(check) + 1;
        const [bits, ...witnesses] = flags.page.words.subarray(flags.start + i, end);
        if (bits !== 0) output.error ??= check.errorFor(bits, witnesses);
      });
    }
    return reads.map(({ dtype, error }, i) => (error ? undefined : new dtypes[dtype].array(downloads[i])));
  }

  private take(role: Role, bytes: number): GPUBuffer {
    return this.state.pool.take(role, bytes, this.created);
  }

  private prepareOutput(output: Storage): void {
    if (output.device) output.dropHostCopy();
    else this.state.attach(output, this.take('storage', output.bytes));
  }

  /** A kernel that is being profiled gets a pass of its own, as only whole passes can be timed. */
  private startTiming(record?: KernelRecord): void {
    this.timed = record;
    if (record) this.endPass();
  }

  private openPass(): GPUComputePassEncoder {
    this.pass ??= this.encoder.beginComputePass(this.timed && this.stopwatch.time(this.timed));
    this.timed = undefined;
    return this.pass;
  }

  private uniformsFor(words: ArrayLike<number>): GPUBufferBinding {
    const size = Math.ceil(words.length / 4) * 4;
    const [page, start] = this.uniforms.reserve(size);
    page.words.set(words, start);
    return { buffer: page.buffer, offset: start * 4, size: size * 4 };
  }

  private endPass(): void {
    this.pass?.end();
    this.pass = undefined;
  }

  private upload(storage: Storage): void {
    const { host, bytes } = storage;
    const { queue } = this.state.device;
    this.state.attach(storage, this.take('storage', bytes));
    this.writes.push({ output: storage, inputs: [] });
    if (!host) return;
    const whole = bytes - (bytes % 4);
    queue.writeBuffer(bufferOf(storage), 0, host.buffer, host.byteOffset, whole);
    if (whole < bytes) {
      const tail = new Uint8Array(4);
      tail.set(host.subarray(whole));
      queue.writeBuffer(bufferOf(storage), whole, tail);
    }
    activity.bytesUploaded += bytes;
    storage.spareHostCopy();
  }

  private transfer({ from, to, bytes }: Transfer, input: Storage, output: Storage): void {
    this.endPass();
    if (from === undefined) this.encoder.clearBuffer(bufferOf(output), to, bytes);
    else this.encoder.copyBufferToBuffer(bufferOf(input), from, bufferOf(output), to, bytes);
    this.writes.push({ output, inputs: from === undefined ? [] : [input] });
  }

  private takeScratch({ bytes, zeroed }: Scratch): GPUBuffer {
    const { maxBytes } = this.state;
    if (bytes > maxBytes) {
      throw outOfRange(
        `this work needs ${showBytes(bytes)} of scratch space, but the largest buffer on this device is ` +
          `${showBytes(maxBytes)}. Work on the tensor in parts.`,
      );
    }
    const buffer = this.take('storage', bytes);
    if (zeroed) {
      this.endPass();
      this.encoder.clearBuffer(buffer, 0, bytes);
    }
    return buffer;
  }

  private dispatch(launch: Launch, inputs: readonly Storage[], output: Storage, scratch?: GPUBuffer): void {
    const { device, pipelines } = this.state;
    const { checks } = launch;
    const [flagPage, flagsStart = 0] = checks.length ? this.flags.reserve(checks.length) : [];
    const writable = [bufferOf(output), scratch, flagPage?.buffer].filter((buffer) => buffer !== undefined);
    const { pipeline, layouts } = pipelines.forLaunch(launch, writable.length);
    const buffers = [...inputs.slice(0, launch.inputs).map(bufferOf), ...writable].map((buffer) => ({
      buffer,
    }));
    const pass = this.openPass();
    pass.setPipeline(pipeline);
    for (const { threads, parameters } of launch.passes) {
      const resources = [
        this.uniformsFor([flagsStart, ...Object.values(parameters), ...launch.uniforms]),
        ...buffers,
      ];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      pass.setBindGroup(0, device.createBindGroup({ layout: layouts[0], entries }));
      const groups = Math.ceil(threads / launch.workgroupSize);
      const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
      pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    }
    this.writes.push({ output, inputs, flags: flagPage && { page: flagPage, start: flagsStart, checks } });
  }

  private call(
    { shader, resources, workgroups }: ShaderCall,
    inputs: readonly Storage[],
    output: Storage,
  ): void {
    const { pipeline, layouts, complaint } = this.state.pipelines.forUser(shader);
    const entries = resources.map((resource, i) => {
      const { group, binding } = shader.bindings[i];
      if (resource instanceof Uint32Array) return { group, binding, resource: this.uniformsFor(resource) };
      // Exact sizes, so that arrayLength tells the truth about a pooled buffer.
      const range =
        typeof resource === 'number'
          ? { buffer: bufferOf(inputs[resource]), size: inputs[resource].bytes }
          : { buffer: bufferOf(output), ...resource };
      return { group, binding, resource: { ...range, size: wholeWords(range.size) } };
    });
    const pass = this.openPass();
    pass.setPipeline(pipeline);
    layouts.forEach((layout, group) => {
      pass.setBindGroup(
        group,
        this.state.device.createBindGroup({
          layout,
          entries: entries.filter((entry) => entry.group === group),
        }),
      );
    });
    pass.dispatchWorkgroups(workgroups[0], workgroups[1], workgroups[2]);
    this.complaints.push(complaint);
    this.writes.push({ output, inputs });
  }

  private stage(source: GPUBuffer, bytes: number): [GPUBuffer, number] {
    const staging = this.take('staging', bytes);
    this.endPass();
    this.encoder.copyBufferToBuffer(source, 0, staging, 0, wholeWords(bytes));
    return [staging, bytes];
  }
}
