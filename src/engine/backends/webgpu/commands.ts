/** The command for each kind of work. Each notes its buffers now, as its storages may be freed before it is encoded. */

import { wordOf } from '../../basics/words.js';
import type { Storage } from '../../graph/storage.js';
import type { KernelCall } from '../../plan/kernel.js';
import type { KernelRecord } from '../activity.js';
import type { PooledBuffer } from './buffer-pool.js';
import type { DeviceState } from './device-state.js';
import { bufferOf } from './device-state.js';
import { wholeWords } from './flags.js';
import type { Launch, Pass, ShaderCall, Transfer } from './launch.js';
import type { Command } from './submission.js';
import type { Page } from './word-pages.js';

/** Sends the host's copy of `storage` to its buffer. */
export function uploadCommand({ queue }: GPUDevice, storage: Storage): Command {
  const { bytes } = storage;
  const target = bufferOf(storage);
  let { host } = storage;
  return {
    inputs: [],
    outputs: [storage],
    encode(encoder) {
      if (!host) return;
      const whole = bytes - (bytes % 4);
      queue.writeBuffer(encoder.buffer(target), 0, host.buffer, host.byteOffset, whole);
      if (whole < bytes) {
        const tail = new Uint8Array(4);
        tail.set(new Uint8Array(host.buffer, host.byteOffset + whole, bytes - whole));
        queue.writeBuffer(encoder.buffer(target), whole, tail);
      }
      host = undefined;
    },
  };
}

/** Copies or zeroes a stretch of a buffer. */
export function transferCommand(
  { from, to, bytes }: Transfer,
  inputs: readonly Storage[],
  outputs: readonly Storage[],
): Command {
  const [target, source] = [...outputs, ...inputs].map(bufferOf);
  return {
    inputs,
    outputs,
    encode(encoder) {
      if (from === undefined) encoder.commands().clearBuffer(encoder.buffer(target), to, bytes);
      else
        encoder
          .commands()
          .copyBufferToBuffer(encoder.buffer(source), from, encoder.buffer(target), to, bytes);
    },
  };
}

/** Dispatches a whole shader. */
export function shaderCommand(
  { pipelines }: DeviceState,
  { shader, resources, workgroups }: ShaderCall,
  inputs: readonly Storage[],
  outputs: readonly Storage[],
  record?: KernelRecord,
): Command {
  const pipeline = pipelines.forWhole(shader);
  const storages = [...inputs, ...outputs];
  const buffers = storages.map((storage) => storage.device && bufferOf(storage));
  return {
    inputs,
    outputs,
    pipeline,
    encode(encoder) {
      const groups = pipeline.layouts.map((): GPUBindGroupEntry[] => []);
      resources.forEach((given, i) => {
        const { group, binding } = shader.bindings[i];
        // Exact sizes, so that arrayLength tells the truth about a pooled buffer.
        const resource =
          typeof given === 'number'
            ? {
                buffer: encoder.buffer(buffers[given] as PooledBuffer),
                size: wholeWords(storages[given].bytes),
              }
            : encoder.uniform(given);
        groups[group].push({ binding, resource });
      });
      encoder.dispatch(pipeline, groups, workgroups, record);
    },
  };
}

/** What one run of a generated shader works on. */
interface Operands {
  readonly inputs: readonly Storage[];
  readonly outputs: readonly Storage[];
  readonly scratch?: PooledBuffer;
  /** The page of its bad-index flags, and where in it they start. */
  readonly flags?: readonly [Page, number];
  readonly record?: KernelRecord;
}

/** The error of the first check whose flag is set. */
function failedCheck(
  launch: Launch,
  { checks }: KernelCall,
  [{ words }, start]: readonly [Page, number],
): Error | undefined {
  const first = launch.checks.findIndex((_, flag) => words[start + flag] !== 0);
  if (first < 0) return undefined;
  const check = launch.checks[first];
  const [bits, ...witnesses] = words.subarray(start + first, start + launch.checks.lastIndexOf(check) + 1);
  return checks[check].errorFor(bits, witnesses);
}

/** The function that gives the command for each pass of `launch`. */
export function launchCommands(
  { device, pipelines }: DeviceState,
  launch: Launch,
  call: KernelCall,
  { inputs, outputs, scratch, flags, record }: Operands,
): (pass: Pass) => Command {
  const buffers = [...inputs.slice(0, launch.inputs), ...outputs].map(bufferOf);
  if (launch.scratch) buffers.push(scratch as PooledBuffer);
  if (flags) buffers.push(flags[0].buffer);
  const pipeline = pipelines.forLaunch(launch, call.kernel.name, buffers.length - launch.inputs);
  const uniforms = [...launch.uniforms];
  for (const { word, index, dtype } of launch.scalars) uniforms[word] = wordOf(call.scalars[index], dtype);
  const verify = flags && (() => failedCheck(launch, call, flags));
  return ({ threads, parameters }) => ({
    inputs,
    outputs,
    pipeline,
    verify,
    encode(encoder) {
      const entries: GPUBindGroupEntry[] = buffers.map((pooled, i) => ({
        binding: i + 1,
        resource: { buffer: encoder.buffer(pooled) },
      }));
      entries.push({
        binding: 0,
        resource: encoder.uniform([flags?.[1] ?? 0, ...Object.values(parameters), ...uniforms]),
      });
      const groups = Math.ceil(threads / launch.workgroupSize);
      const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
      encoder.dispatch(pipeline, [entries], [Math.ceil(groups / rows), rows], record);
    },
  });
}
