/** Columns that a `ColumnTransformer` keeps as they are. Ids are what people keep, and rounding would make them equal. */
import { outOfRange } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { wholeOfText } from '../../io/bytes/digits.js';
import { type Frame, labelOf, numbersSpelledBy } from '../data/frame.js';

/** Whether `cell`, whose nearest double is `value`, is a whole number that float32 would change. */
function isRoundedWhole(cell: unknown, value: number): boolean {
  const rounded = Math.fround(value);
  if (Number.isSafeInteger(value)) return rounded !== value;
  // Beyond 2⁵³ a double is a measurement, and an id is text or a bigint.
  const whole = typeof cell === 'number' ? undefined : wholeOfText(String(cell), value);
  return whole !== undefined && (!Number.isFinite(rounded) || BigInt(rounded) !== whole);
}

/** Returns `frame` if it holds numbers, and no id that float32 would change. */
export function passedThrough(frame: Frame): Frame {
  // Text is refused here, where the error can name the step.
  if (!frame.blocks?.()) frame.matrix();
  for (const place of upTo(frame.isMixed ? frame.width : 0)) {
    const column = frame.column(place);
    if (column instanceof Tensor) continue;
    const numbers = numbersSpelledBy(column) ?? column;
    let [row, hasFractions] = [-1, false];
    for (let i = 0; i < column.length && !hasFractions; i++) {
      const value = Number(numbers[i]);
      if (Math.abs(value % 1) > 0) hasFractions = true;
      else if (row < 0 && isRoundedWhole(column[i], value)) row = i;
    }
    // Among fractions, a large whole number is an amount.
    if (row < 0 || hasFractions) continue;
    throw outOfRange(
      `row ${row} of ${labelOf(frame, place)} is ${column[row]}, which float32 would change to ${Math.fround(Number(numbers[row]))}. ` +
        'Encode the column, scale it, or keep it apart from the result.',
    );
  }
  return frame;
}
