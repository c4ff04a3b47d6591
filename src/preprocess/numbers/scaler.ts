/** What the scalers share. Each shifts and stretches every column, and they differ in what they learn that from. */
import { invalid } from '../../engine/basics/errors.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { add, div, mul, sub } from '../../ops/math/arithmetic.js';
import { type Frame, requireWidth, tensorFrame, withStage } from '../data/frame.js';
import { type Data, toFrame } from '../data/input.js';
import { Preprocessor } from '../preprocessor.js';
import { centred, type Placement } from './centring.js';

/** `y = (x - centre) / scale + offset`, with a centre and a scale for each column. */
export interface Scaling extends Placement {
  readonly scale: readonly number[];
  readonly offset: number;
}

/** A GPU may flush anything smaller to zero, and then divide by it. */
const SMALLEST_NORMAL = 2 ** -126;

/** 0 for a spread that is only the noise of float64, as between 0.1 + 0.2 and 0.3. Ids that differ are never noise. */
export const beyondNoise = (spread: number, centre: number): number =>
  spread < SMALLEST_NORMAL || spread < Math.min(Math.abs(centre) * 2 ** -49, 2 ** -20) ? 0 : spread;

/** A constant column is only shifted. */
export const nonzero = (spread: number): number => (spread === 0 ? 1 : spread);

/** A preprocessor that shifts and stretches each column. */
export abstract class Scaler<Options extends object> extends Preprocessor<Tensor, Options> {
  /** @internal */
  abstract scaling(): Scaling;

  /** Undoes `transform`. */
  inverseTransform(x: Data): Tensor {
    return this.invert(x) as Tensor;
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const blocks = frame.blocks?.();
    const [distances, origins] = blocks ? centred(blocks, frame.rowCount, this.scaling()) : [];
    const [left, ...rest] = this.parameters(origins);
    return withStage(distances ? tensorFrame(distances, frame.names) : frame, {
      parameters: [distances ? left.map(() => 0) : left, ...rest],
      apply: (x, [origin, scale, offset]) => add(div(sub(x, origin), scale), offset),
    });
  }

  /** @internal */
  override undo(frame: Frame): Frame {
    return withStage(this.align(frame), {
      parameters: this.parameters(),
      apply: (y, [origin, scale, offset]) => add(mul(sub(y, offset), scale), origin),
    });
  }

  /** @internal `partialFit`. The state is looked at last, so that calls may overlap. */
  async accumulate<Summary extends object>(
    x: Data,
    summarize: (frame: Frame) => Stages<Summary>,
    merge: (batch: Summary) => Summary,
  ): Promise<this> {
    const self = this;
    await asyncOp(`${this.type}.partialFit`, function* (data: Data): Stages<void> {
      const frame = self.state ? self.align(toFrame(data)) : toFrame(data);
      if (frame.width === 0) throw invalid(`the data must have a column, got shape [${frame.rowCount}, 0].`);
      const batch = yield* summarize(frame);
      if (!self.state) return frame.rowCount ? self.remember(frame, batch) : undefined;
      const { columnCount, columnNames } = self.state;
      requireWidth(frame, columnCount);
      if (columnNames && frame.names?.some((name, place) => name !== columnNames[place]))
        throw invalid('another fit, with other columns, finished meanwhile. Await each call.');
      self.remember({ width: columnCount, names: columnNames ?? undefined }, merge(batch));
    })(x);
    return this;
  }

  /** The origin is by default the float32 of the centre, which subtracts exactly. The offset makes up the difference. */
  private parameters(origins?: readonly number[]): (readonly number[])[] {
    const { centre, scale, offset } = this.scaling();
    const origin = origins ?? centre.map(Math.fround);
    return [origin, scale, origin.map((value, i) => offset + (value - centre[i]) / scale[i])];
  }
}
