import applyFile from '../../../shaders/decompose/qr-apply.wgsl?raw';
import factorFile from '../../../shaders/decompose/qr-factor.wgsl?raw';
import moveFile from '../../../shaders/decompose/qr-move.wgsl?raw';
import panelsFile from '../../../shaders/decompose/qr-panels.wgsl?raw';
import tinyFile from '../../../shaders/decompose/qr-tiny.wgsl?raw';
import reflectorFile from '../../../shaders/decompose/reflector.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { upTo } from '../../engine/basics/shape.js';
import type { DecomposeSpec } from './routine.js';
import type { Turn } from './stages.js';
import { forTinyMatrices, stagesOn } from './stages.js';
import { APPLY_TEAM, FACTOR_TEAM, HELD_ROWS, MOVED_ROWS, SUMMED_ROWS, TALLEST_SOLO_PANEL } from './tuning.js';

/** The columns of a panel, as the shaders have it. */
const PANEL = 8;

/** One dispatch for tiny matrices. Others take two for each panel, and one more to form Q. */
export function launchQr({ load, sizes }: DecomposeSpec, factory: ShaderFactory): Launch[] {
  const { count, rows, columns, steps, width } = sizes;
  if (Math.max(rows, columns) <= 4) {
    const declare = (shader: Shader): void => {
      shader.declareLoad('load', load);
      shader.declareWrite();
    };
    const tiny = forTinyMatrices(factory, 32, { files: [reflectorFile, tinyFile], declare });
    return stagesOn(factory, 0, { ...sizes })(tiny)(count, 256);
  }
  const { tuning, maxLoopRounds } = factory.target;
  const [panels, blocks, formed] = [steps, columns, width].map((length) => Math.ceil(length / PANEL));
  const [height, slots] = [Math.max(rows, panels * PANEL), Math.max(blocks, formed + 1)];
  const stage = stagesOn(factory, count * slots * 2 * (height + 2 * PANEL), { height, slots });
  const shares = tuning.cooperates ? height > TALLEST_SOLO_PANEL : height * (PANEL + 3) > maxLoopRounds;
  const panelStage = (file: string, team: number, constants: Record<string, number | boolean>): Turn =>
    stage({
      files: [reflectorFile, panelsFile, file],
      team: shares ? team : 1,
      constants: { ...constants, CHUNK: SUMMED_ROWS },
    });
  const factor = panelStage(factorFile, FACTOR_TEAM, { SUMS: 2, HELD: shares ? HELD_ROWS : 0 });
  const [apply, form] = [false, true].map((FORMS) =>
    panelStage(applyFile, APPLY_TEAM, { SUMS: PANEL, FORMS }),
  );
  const [moveIn, moveOut] = [true, false].map((LOADS) =>
    stage({
      files: [panelsFile, moveFile],
      constants: { LOADS },
      loads: LOADS,
      declare: (shader) => (LOADS ? shader.declareLoad('load', load, 2) : shader.declareWrite()),
    }),
  );
  const run = tuning.cooperates ? 1 : MOVED_ROWS;
  const move = (turn: Turn, down: number, quads: number, part: Record<string, number>): Launch[] => {
    const runs = Math.ceil(down / run);
    return turn(count * runs * quads, 128 * run, {
      quads,
      runs,
      run,
      isQ: 0,
      start: 0,
      rows,
      columns,
      ...part,
    });
  };
  const work = 2 * PANEL * PANEL * height;
  const reflect = (turn: Turn, panel: number, blocks: number, storedFrom = 0): Launch[] =>
    turn(count * blocks, work, { panel, blocks, storedFrom });
  return [
    ...move(moveIn, height, 2 * blocks, {}),
    ...upTo(panels).flatMap((panel) => [
      ...factor(count, work, { panel }),
      ...reflect(apply, panel, blocks - panel - 1),
    ]),
    ...move(moveOut, steps, Math.ceil(columns / 4), { start: count * rows * width, rows: steps }),
    ...upTo(width && panels)
      .reverse()
      .flatMap((panel) =>
        reflect(form, panel, formed - panel, panel + 1 < panels ? (panel + 1) * PANEL : height),
      ),
    ...move(moveOut, rows, Math.ceil(width / 4), { isQ: 1, columns: width }),
  ];
}
