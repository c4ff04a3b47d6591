import { integer, options } from '../../engine/basics/arguments.js';
import { attribute, outOfRange } from '../../engine/basics/errors.js';

/** How tensors are printed. The names and meanings are NumPy's. */
export interface PrintOptions {
  /** The most digits after the decimal point. The default is 4. */
  precision?: number;
  /** A tensor with more elements than this shows only its edges. The default is 1000. */
  threshold?: number;
  /** How many entries are shown at each end of a shortened axis. The default is 3. */
  edgeItems?: number;
  /** The width at which lines wrap. The default is 75. */
  lineWidth?: number;
}

let defaults: Required<PrintOptions> = { precision: 4, threshold: 1000, edgeItems: 3, lineWidth: 75 };

/** The defaults, with whatever `given` sets in their place. */
export function resolvePrintOptions(given?: PrintOptions): Required<PrintOptions> {
  const chosen = options(given, ['precision', 'threshold', 'edgeItems', 'lineWidth']);
  const pick = (name: keyof PrintOptions, least: number): number => {
    const value = chosen[name] ?? defaults[name];
    return value === Infinity ? value : integer(name, value, least);
  };
  const precision = pick('precision', 0);
  if (precision > 50) throw outOfRange(`precision must be at most 50, got ${precision}.`);
  return {
    precision,
    threshold: pick('threshold', 0),
    edgeItems: pick('edgeItems', 1),
    lineWidth: pick('lineWidth', 1),
  };
}

/** Sets the defaults for every later print. Options left out keep their values. */
export function setPrintOptions(settings: PrintOptions): void {
  try {
    defaults = resolvePrintOptions(settings);
  } catch (error) {
    throw attribute('setPrintOptions', error);
  }
}
