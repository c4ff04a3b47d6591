/** Writes one command buffer, with its uniforms. */

import type { KernelRecord } from '../activity.js';
import type { PooledBuffer } from './buffer-pool.js';
import type { DeviceState } from './device-state.js';
import { download } from './download.js';
import { wholeWords } from './flags.js';
import type { Pipeline } from './pipelines.js';
import { Stopwatch } from './stopwatch.js';
import { WordPages } from './word-pages.js';

/** See the file's header. */
export class Encoder {
  /** The buffers that it has had to make. */
  readonly created: PooledBuffer[] = [];
  private readonly encoder: GPUCommandEncoder;
  private pass: GPUComputePassEncoder | undefined;
  private readonly uniforms: WordPages;
  private readonly stopwatch: Stopwatch;
  private timed: KernelRecord | undefined;
  private readonly staged: [PooledBuffer, number][] = [];

  constructor(private readonly state: DeviceState) {
    const { device, pool } = state;
    this.encoder = device.createCommandEncoder();
    this.stopwatch = new Stopwatch(device);
    this.uniforms = new WordPages(device.limits.minUniformBufferOffsetAlignment / 4, (bytes) =>
      pool.take('uniform', bytes),
    );
  }

  /** The device's buffer behind `pooled`. */
  buffer(pooled: PooledBuffer): GPUBuffer {
    if (pooled.made) return pooled.made;
    this.created.push(pooled);
    return this.state.pool.make(pooled);
  }

  /** The encoder itself, for commands outside a compute pass. */
  commands(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    return this.encoder;
  }

  /** A uniform buffer with `words`. */
  uniform(words: ArrayLike<number>): GPUBufferBinding {
    const size = Math.ceil(words.length / 4) * 4;
    const [page, start] = this.uniforms.reserve(size);
    page.words.set(words, start);
    return { buffer: this.buffer(page.buffer), offset: start * 4, size: size * 4 };
  }

  /** Dispatches `pipeline` with the entries of each of its groups. A kernel that is being profiled has a `record`. */
  dispatch(
    pipeline: Pipeline,
    groups: readonly GPUBindGroupEntry[][],
    [x, y, z]: readonly number[],
    record?: KernelRecord,
  ): void {
    // Only whole passes can be timed.
    if (record !== this.timed) this.commands();
    this.timed = record;
    this.pass ??= this.encoder.beginComputePass(record && this.stopwatch.time(record));
    const { pass } = this;
    pass.setPipeline(pipeline.now);
    pipeline.layouts.forEach((layout, group) => {
      pass.setBindGroup(group, this.state.device.createBindGroup({ layout, entries: groups[group] }));
    });
    pass.dispatchWorkgroups(x, y, z);
  }

  /** Has the first `bytes` of `source` downloaded. Returns their position among the downloads. */
  stage(source: PooledBuffer, bytes: number): number {
    const from = this.buffer(source);
    const staging = this.state.pool.take('staging', bytes);
    this.commands().copyBufferToBuffer(from, 0, this.buffer(staging), 0, wholeWords(bytes));
    return this.staged.push([staging, bytes]) - 1;
  }

  /** Submits the commands. Resolves, once they have run, to the downloads. */
  async submit(): Promise<ArrayBuffer[]> {
    const { state, stopwatch } = this;
    const { device, pool } = state;
    const stamps = stopwatch.bytes ? pool.take('query', stopwatch.bytes) : undefined;
    if (stamps) {
      stopwatch.resolve(this.commands(), this.buffer(stamps));
      this.stage(stamps, stopwatch.bytes);
      pool.give(stamps);
    }
    for (const { buffer, words, used } of this.uniforms.pages) {
      device.queue.writeBuffer(this.buffer(buffer), 0, words, 0, used);
      pool.give(buffer);
    }
    device.queue.submit([this.commands().finish()]);
    const downloads = await Promise.all(this.staged.map((each) => download(state, ...each)));
    if (downloads.length === 0) await device.queue.onSubmittedWorkDone();
    if (stamps) stopwatch.read(downloads[downloads.length - 1]);
    return downloads;
  }
}
