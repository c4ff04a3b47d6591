import { flag } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { fromHost } from '../../engine/graph/node.js';
import type { Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { parseDate } from '../../io/csv/dates.js';
import { among, type Check, distinct, listOf, settle } from '../checks.js';
import { type Frame, labelOf, tensorFrame } from '../data/frame.js';
import { type FitResult, Preprocessor } from '../preprocessor.js';

/** A part of a date, as pandas counts it: months and days from 1, and weekdays from 0 for Monday. */
export type DatePart = 'year' | 'month' | 'day' | 'weekday' | 'hour' | 'minute';

/** The options of `DateEncoder`. */
export interface DateEncoderOptions {
  /** The parts to give. The default is `['year', 'month', 'weekday', 'hour']`. */
  parts?: readonly DatePart[];
  /** Whether each part but the year also gives its sine and cosine, so that December is next to January. The default is true. */
  cyclic?: boolean;
}

interface Part {
  of(date: Date): number;
  /** The values of one turn, if it comes round. */
  readonly cycle?: readonly [first: number, count: number];
}

const PARTS: Readonly<Record<DatePart, Part>> = {
  year: { of: (date) => date.getUTCFullYear() },
  month: { of: (date) => date.getUTCMonth() + 1, cycle: [1, 12] },
  day: { of: (date) => date.getUTCDate(), cycle: [1, 31] },
  weekday: { of: (date) => (date.getUTCDay() + 6) % 7, cycle: [0, 7] },
  hour: { of: (date) => date.getUTCHours(), cycle: [0, 24] },
  minute: { of: (date) => date.getUTCMinutes(), cycle: [0, 60] },
};

const someParts: Check<readonly DatePart[]> = (name, value) => {
  const parts = distinct(listOf(among(...(Object.keys(PARTS) as DatePart[]))))(name, value);
  if (parts.length) return parts;
  throw invalid(`${name} must have at least one part.`);
};

/** One column of the result, as a function of one part. */
interface Feature {
  readonly suffix: string;
  readonly part: DatePart;
  /** By the part's value, or nothing if that is the feature. */
  readonly wave?: Float32Array;
}

/** Exact zeros, as a scaler would blow up a column of rounding errors. */
const waveOf = (curve: (angle: number) => number, [first, count]: readonly [number, number]): Float32Array =>
  new Float32Array(first + count).map((_, value) => {
    const height = curve((2 * Math.PI * (value - first)) / count);
    return Math.abs(height) < 1e-12 ? 0 : height;
  });

function timesOf(frame: Frame, place: number): Float64Array {
  const own = frame.times?.(place);
  if (own) return own;
  const column = frame.column(place);
  if (column instanceof Tensor)
    throw wrongType(`${labelOf(frame, place)} is in a tensor, which holds no dates.`);
  return Float64Array.from(column, (value, row) => {
    if (value == null || value === '' || Number.isNaN(value)) return Number.NaN;
    const time =
      value instanceof Date ? value.getTime() : typeof value === 'string' ? parseDate(value) : undefined;
    if (time !== undefined) return time;
    throw wrongType(
      `row ${row} of ${labelOf(frame, place)} is ${show(value)}, but must be a Date or text such as 2024-01-31.`,
    );
  });
}

/**
 * Turns each column of dates into numbers: its parts in UTC, and then the sine and cosine of those that come round. A
 * missing date gives NaN. It learns nothing, so it also works without a fit.
 */
export class DateEncoder extends Preprocessor<Tensor, DateEncoderOptions> {
  constructor(options?: DateEncoderOptions) {
    super('DateEncoder', () =>
      settle(options, { parts: [['year', 'month', 'weekday', 'hour'], someParts], cyclic: [true, flag] }),
    );
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    // What is no date is refused now, and not at the first transform.
    for (const place of upTo(frame.width)) timesOf(frame, place);
    yield [];
    return { state: {} };
  }

  /** @internal */
  override align(frame: Frame): Frame {
    return this.state ? super.align(frame) : frame;
  }

  /** @internal Dates are on the host, as no dtype holds them, and so their parts are found there. */
  apply(frame: Frame): Frame {
    const { parts } = this.options;
    const features = this.features();
    const [readers, sources] = [
      parts.map((part) => PARTS[part].of),
      features.map(({ part }) => parts.indexOf(part)),
    ];
    const { rowCount } = frame;
    const width = frame.width * features.length;
    const values = new Float32Array(rowCount * width).fill(Number.NaN);
    const [date, found] = [new Date(0), new Int32Array(parts.length)];
    for (const place of upTo(frame.width)) {
      const times = timesOf(frame, place);
      for (let row = 0; row < rowCount; row++) {
        if (Number.isNaN(date.setTime(times[row]))) continue;
        for (let i = 0; i < found.length; i++) found[i] = readers[i](date);
        const start = row * width + place * features.length;
        for (let i = 0; i < features.length; i++)
          values[start + i] = features[i].wave?.[found[sources[i]]] ?? found[sources[i]];
      }
    }
    return tensorFrame(new Tensor(fromHost(values, 'float32', [rowCount, width])));
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    const features = this.features();
    return names.flatMap((name) => features.map(({ suffix }) => `${name}_${suffix}`));
  }

  /** @internal */
  restore(): object {
    return {};
  }

  private features(): Feature[] {
    const { parts, cyclic } = this.options;
    const waves = parts.flatMap((part) => {
      const { cycle } = PARTS[part];
      return cyclic && cycle
        ? (['sin', 'cos'] as const).map((curve) => ({
            suffix: `${part}_${curve}`,
            part,
            wave: waveOf(Math[curve], cycle),
          }))
        : [];
    });
    return [...parts.map((part) => ({ suffix: part, part })), ...waves];
  }
}
