import type { KernelRecord } from '../activity.js';

/** WebGPU's limit for one query set is twice this. Later kernels of a batch go untimed. */
const MAX_TIMED = 2048;

/** Times the passes of one batch on the GPU, if the device has timestamps. */
export class Stopwatch {
  private querySet: GPUQuerySet | undefined;
  private readonly records: KernelRecord[] = [];

  constructor(private readonly device: GPUDevice) {}

  /** The descriptor of a pass whose time goes into `record`. */
  time(record: KernelRecord): GPUComputePassDescriptor {
    const { device, records } = this;
    if (!device.features.has('timestamp-query') || records.length === MAX_TIMED) return {};
    this.querySet ??= device.createQuerySet({ type: 'timestamp', count: 2 * MAX_TIMED });
    const end = 2 * records.push(record) - 1;
    return {
      timestampWrites: {
        querySet: this.querySet,
        beginningOfPassWriteIndex: end - 1,
        endOfPassWriteIndex: end,
      },
    };
  }

  /** The bytes of the timestamps. */
  get bytes(): number {
    return 16 * this.records.length;
  }

  /** Has the timestamps written to `buffer`. */
  resolve(encoder: GPUCommandEncoder, buffer: GPUBuffer): void {
    encoder.resolveQuerySet(this.querySet as GPUQuerySet, 0, 2 * this.records.length, buffer, 0);
  }

  /** Fills in the records from the downloaded timestamps. */
  read(download: ArrayBuffer): void {
    this.querySet?.destroy();
    const stamps = new BigInt64Array(download);
    this.records.forEach((record, i) => {
      record.gpuMs = (record.gpuMs ?? 0) + Math.max(Number(stamps[2 * i + 1] - stamps[2 * i]), 0) / 1e6;
    });
  }
}
