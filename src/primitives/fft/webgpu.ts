/** A stage on WebGPU: in workgroup memory on hardware, and in registers on a software adapter. */

import registersFile from '../../../shaders/fft/registers.wgsl?raw';
import rootsFile from '../../../shaders/fft/roots.wgsl?raw';
import tilesFile from '../../../shaders/fft/tiles.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { runsAlong } from '../../engine/backends/webgpu/scheduling/rows.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { wordOf } from '../../engine/basics/words.js';
import { Butterflies, type Complex } from './butterflies.js';
import { RADICES, radicesOf } from './factors.js';
import type { StageSpec } from './stage.js';
import { TILE, TILE_COLUMNS } from './tuning.js';

/** How a butterfly gets its values, gets `turn` to a power if it is turned at all, and leaves its bins. */
interface Ends {
  read(j: number): string;
  root?(power: number): string;
  write(k: number, bin: string): string;
}

/** Declares a function that is one butterfly, written out. */
function declareButterfly(
  shader: Shader,
  signature: string,
  radix: number,
  { read, root, write }: Ends,
): void {
  const lines: string[] = [];
  const name = (text: string): string => `t${lines.push(`let t${lines.length} = ${text};`) - 1}`;
  const parts = (pair: string): Complex<string> => [`${pair}.x`, `${pair}.y`];
  const formulas = new Butterflies<string>({
    add: (a, b) => name(`${a} + ${b}`),
    sub: (a, b) => name(`${a} - ${b}`),
    mul: (a, b) => name(`${a} * ${b}`),
    neg: (a) => name(`-${a}`),
    constant: (value) => `${value}f`,
  });
  const roots: Complex<string>[] = [];
  formulas.transform(upTo(radix).map((j) => parts(name(read(j))))).forEach((bin, k) => {
    // Every fourth power is worked out afresh, so that few roundings meet in any.
    const known = k % 4 ? 1 : 4;
    if (root && k)
      roots[k] = k === known ? parts(name(root(k))) : formulas.times(roots[k - known], roots[known]);
    lines.push(write(k, `vec2(${roots[k] ? formulas.times(bin, roots[k]) : bin})`));
  });
  shader.declare(`fn ${signature} {\n  ${lines.join('\n  ')}\n}`);
}

/** The bits of the angle of a quarter of one of `whole` steps to a turn. A GPU's own division would not be exact enough. */
const quarterStep = (whole: number): number => wordOf(Math.PI / 2 / whole, 'float32');

function sizesOf({ length, load }: StageSpec): Record<'rows' | 'parts' | 'inner' | 'whole' | 'step', number> {
  const [outer, parts, inner] = load.groups.map(sizeOf);
  const whole = length * parts;
  return { rows: outer * parts * inner, parts, inner, whole, step: quarterStep(whole) };
}

/** A thread for each row, which is one butterfly. Each length has a pipeline of its own. */
function launchInRegisters(spec: StageSpec, shader: Shader): Launch {
  const parameters = sizesOf(spec);
  declareButterfly(shader, 'butterfly(row: vec3u)', spec.length, {
    read: (j) => `fetch(row, ${j}u)`,
    root: parameters.parts > 1 ? (power) => `root(row.y * ${power}u, u.whole, u.step)` : undefined,
    write: (k, bin) => `put(row, ${k}u, ${bin});`,
  });
  const passes = [{ threads: parameters.rows, parameters }];
  const { workgroupSize } = shader.target.tuning;
  return shader.launch({ files: [rootsFile, registersFile], workgroupSize, passes });
}

/** A workgroup for each tile of whole rows. One pipeline serves every length. */
function launchInTiles(spec: StageSpec, shader: Shader): Launch {
  const { length, realEnd, load } = spec;
  const sizes = sizesOf(spec);
  const { rows, parts, inner } = sizes;
  for (const radix of RADICES) {
    // Radix 4 leaves its bins as two passes of radix 2 would.
    const place = (k: number): number => (radix === 4 ? [0, 2, 1, 3][k] : k);
    declareButterfly(shader, `radix${radix}(first: u32, gap: u32, turn: u32)`, radix, {
      read: (j) => `tile[slot(first + ${j}u * gap)]`,
      root: (power) => `rootInRow(turn * ${power}u)`,
      write: (k, bin) => `tile[slot(first + ${place(k)}u * gap)] = ${bin};`,
    });
  }
  shader.constants({ TILE, TURNS: parts > 1, FROM_REAL: realEnd === 'input', TO_REAL: realEnd === 'output' });
  const room = Math.floor(TILE / length);
  const tileRows = room - (room > TILE_COLUMNS ? room % TILE_COLUMNS : 0);
  const radices = radicesOf(length);
  const packed = (digits: number[]): number => digits.reduceRight((word, digit) => word * 8 + digit, 0);
  const bits = 31 - Math.clz32(length & -length);
  const isAlong =
    parts * inner === 1 && runsAlong({ ...load, groups: [load.groups[0], load.groups[3]] }, true);
  const parameters = {
    ...sizes,
    length,
    tileRows,
    rowStep: quarterStep(2 * length),
    radices: packed(radices),
    oddRadices: packed(radices.filter((radix) => radix % 2)),
    bits,
    loadWidth: isAlong ? 1 : Math.min(parts * inner > 1 ? parts * inner : rows, tileRows),
    storeWidth: Math.min(inner, tileRows),
  };
  const { workgroupSize } = shader.target.tuning;
  const passes = [{ threads: Math.ceil(rows / tileRows) * workgroupSize, parameters }];
  return shader.launch({ files: [rootsFile, tilesFile], workgroupSize, passes });
}

/** One dispatch. */
export function launchStage(spec: StageSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  shader.declareLoad('load', spec.load);
  shader.declareStore({ ...spec.store, parameters: [['outgoing.x'], ['outgoing.y']] });
  return { launches: [(shader.target.tuning.cooperates ? launchInTiles : launchInRegisters)(spec, shader)] };
}
