/**
 * A transposed convolution, from plain ones. With a stride, a pixel meets only the taps of its own phase: its position modulo the stride.
 * Phases with equally many taps are the channels of one convolution, so there are at most four, and none multiplies a zero that was put in.
 */

import { pickAxes, rowMajor, sliceAxis, stridesOf } from '../../engine/basics/layout.js';
import type { Node } from '../../engine/graph/node.js';
import { permuted } from '../formulas.js';
import { buffered, concat, constant, reshape, view } from '../index.js';
import type { Slide, Windows } from './sliding.js';

/** Some phases in a row, and how their window slides over the gradient. */
interface Phases extends Slide {
  readonly first: number;
  readonly phases: number;
}

function phasesOf({ size, count, taps, stride, dilation, before }: Slide): Phases[] {
  const start = Math.floor(before / stride);
  const longer = taps % stride;
  const run = (first: number, phases: number, own: number): Phases => ({
    first,
    phases,
    size: count,
    count: Math.floor((size - 1 + before) / stride) - start + 1,
    taps: own,
    stride: 1,
    dilation,
    before: (own - 1) * dilation - start,
  });
  const runs = [
    run(0, longer, Math.ceil(taps / stride)),
    run(longer, stride - longer, Math.floor(taps / stride)),
  ];
  return runs.filter(({ phases }) => phases > 0);
}

/** Spreads each entry of `g` over its window, weighted by `filter`. `convolve` makes each plain convolution. */
export function convolveByPhases(
  { fold, sliding }: Windows,
  g: Node,
  filter: Node,
  convolve: (windows: Windows, x: Node, filter: Node) => Node,
): Node {
  const [batch, , , columns] = g.shape;
  const isDense = fold === 'dense';
  const channels = isDense ? filter.shape[2] : columns;
  const steps = stridesOf(filter.shape);

  /** The pixels of some phases, as `[batch, row, phase, column, phase, channel]`. */
  const partOf = (down: Phases, across: Phases): Node => {
    const shape = [batch, down.count, across.count, down.phases, across.phases, channels];
    if (down.taps * across.taps === 0) return permuted(constant(0, g.dtype, shape), 0, 1, 3, 2, 4, 5);
    const [rowStep, tapStep] = sliding.map(({ stride }, axis) => stride * steps[axis]);
    const backwards = view(filter, {
      shape: [down.taps, across.taps, isDense ? columns : 1, ...shape.slice(3)],
      strides: [-rowStep, -tapStep, 1, steps[0], steps[1], isDense ? columns : 1],
      offset:
        down.first * steps[0] +
        (down.taps - 1) * rowStep +
        across.first * steps[1] +
        (across.taps - 1) * tapStep,
    });
    const phases = down.phases * across.phases;
    const weights = reshape(backwards, [...backwards.shape.slice(0, 3), phases * channels]);
    const whole = rowMajor(g.shape);
    const repeated = { ...whole, shape: [...g.shape, phases], strides: [...whole.strides, 0] };
    const x = isDense
      ? g
      : reshape(view(g, pickAxes(repeated, [0, 1, 2, 4, 3])), [...g.shape.slice(0, 3), phases * channels]);
    return permuted(
      reshape(convolve({ fold, sliding: [down, across] }, x, weights), shape),
      0,
      1,
      3,
      2,
      4,
      5,
    );
  };

  const [downs, acrosses] = sliding.map(phasesOf);
  const rows = downs.map((down) =>
    concat(
      acrosses.map((across) => partOf(down, across)),
      4,
    ),
  );
  const woven = concat(rows, 2);
  const [, height, phasesDown, width, phasesAcross] = woven.shape;
  const cropped = sliding.reduce(
    (layout, { size, stride, before }, axis) =>
      sliceAxis(layout, axis + 1, before - Math.floor(before / stride) * stride, size),
    rowMajor([batch, height * phasesDown, width * phasesAcross, channels]),
  );
  // Weaving and cropping in one view would take divisions.
  return view(phasesDown > 1 && downs.length * acrosses.length === 1 ? buffered(woven) : woven, cropped);
}
