/** Ops from users' own compute shaders. */
import type { WholeShader } from '../../engine/backends/webgpu/launch.js';
import { integers, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { callBack, op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { toNode, toNodeOf } from '../../ops/operands.js';
import type { CustomParams } from '../../primitives/custom/index.js';
import * as graph from '../../primitives/index.js';
import { assignBuffers } from './buffers.js';
import type { KernelDefinition, KernelOp, OutputSpec } from './definition.js';
import { elementDType, reflect } from './reflect.js';
import { packUniforms, type Uniforms } from './uniforms.js';

const MAX_WORKGROUPS = 65535;

function checkWorkgroups(given: number | readonly number[]): number[] {
  if (Number.isNaN(given))
    throw invalid("the shader's @workgroup_size is not a plain number, so the definition needs workgroups.");
  const counts = integers('workgroups', [given].flat(), 0);
  if (counts.length > 0 && counts.length <= 3 && Math.max(...counts) <= MAX_WORKGROUPS) return counts;
  throw outOfRange(
    `workgroups must be 1 to 3 counts of at most ${MAX_WORKGROUPS}, got ${show(counts)}. Spread them over two axes.`,
  );
}

const isPlainObject = (value: unknown): value is Uniforms => (value as object | null)?.constructor === Object;

/** Makes an op of a WGSL compute shader. Like any op it is lazy, and runs in the submit of the read that needs it. */
export const kernel = op('kernel', (definition: KernelDefinition) => {
  const {
    wgsl,
    name = 'kernel',
    entryPoint,
    outputs: describe,
    uniforms: defaults,
    workgroups,
    cpu,
  } = options(definition, ['wgsl', 'name', 'entryPoint', 'outputs', 'uniforms', 'workgroups', 'cpu']);
  if (typeof wgsl !== 'string')
    throw wrongType(`wgsl must be the source of a compute shader, got ${show(wgsl)}.`);
  for (const [key, fn] of Object.entries({ outputs: describe, workgroups, cpu })) {
    if (fn !== undefined && typeof fn !== 'function')
      throw wrongType(`${key} must be a function, got ${show(fn)}.`);
  }
  const { bindings, workgroupSize, entryPoint: entry } = reflect(wgsl, entryPoint);
  const shader: WholeShader = { name, wgsl, entryPoint: entry, bindings };
  const storage = bindings.filter(({ access }) => access !== 'uniform');
  const members = bindings.flatMap(({ access, fields }) =>
    access === 'uniform' ? fields.map(([member]) => member) : [],
  );

  return op(name, (...args: (TensorLike | Uniforms)[]) => {
    const last = args.at(-1);
    const inputs = ((isPlainObject(last) ? args.slice(0, -1) : args) as TensorLike[]).map((x, i) => {
      const declared = storage[i] && elementDType(storage[i]);
      return declared && (Array.isArray(x) || typeof x === 'number') ? toNodeOf(x, declared) : toNode(x);
    });
    const ask = <T>(fn: (...tensors: Tensor[]) => T): T =>
      callBack(() => fn(...inputs.map((node) => new Tensor(node))));
    const described = describe ? ask(describe) : inputs[0]?.shape;
    if (typeof described !== 'object' || !described)
      throw invalid(`outputs must give a shape or a list of them, got ${show(described)}.`);
    const isList = Array.isArray(described) && typeof described[0] === 'object';
    const specs = (isList ? described : [described]) as OutputSpec[];
    const { written, readOnly, places } = assignBuffers(storage, inputs, specs);
    const given = {
      ...(typeof defaults === 'function' ? ask(defaults) : defaults),
      ...(isPlainObject(last) && last),
    };
    // A copy, as `cpu` reads them later.
    const uniforms = structuredClone(options(given, members)) as Uniforms;
    const runOnHost: CustomParams['runOnHost'] = (...arrays) => {
      const all = [...places.values()].map((place) => arrays.flat()[place]);
      cpu?.(all.slice(0, inputs.length), all.slice(-specs.length), uniforms);
    };
    const call: CustomParams = {
      shader,
      resources: bindings.map((binding) => places.get(binding) ?? packUniforms(binding, uniforms)),
      workgroups: checkWorkgroups(
        workgroups ? ask(workgroups) : Math.ceil(written[written.length - specs.length].size / workgroupSize),
      ),
      runOnHost: cpu && runOnHost,
    };
    const results = graph
      .custom(call, written, readOnly)
      .slice(-specs.length)
      .map((node) => new Tensor(node));
    return isList ? results : results[0];
  });
}) as <const Outputs extends OutputSpec | readonly OutputSpec[] = OutputSpec>(
  definition: KernelDefinition<Outputs>,
) => KernelOp<Outputs>;
