/** The scalar ops that only the extended dtypes need. */
import type { DType } from '../../engine/basics/dtype.js';
import type { Implementation, ScalarFunction, ScalarOp, WordOpName } from '../../engine/graph/scalar-ops.js';

const double = new Float64Array(1);
const words = new Uint32Array(double.buffer);

function doubleOfWords(low: number, high: number): number {
  words[0] = low;
  words[1] = high;
  return double[0];
}

const wordOfDouble = (word: number): ScalarOp => ({
  rule: 'common',
  result: 'uint32',
  float: [
    (a) => {
      double[0] = a;
      return words[word];
    },
    '',
  ],
});

const long = (low: number, high: number): bigint => (BigInt(high) << 32n) | BigInt(low);

function quotient(low: number, high: number, lowBy: number, highBy: number): bigint | number {
  // Below 2^53 doubles are exact, and far quicker.
  if ((high | highBy) >>> 21) return long(low, high) / long(lowBy, highBy);
  const [a, b] = [high * 2 ** 32 + low, highBy * 2 ** 32 + lowBy];
  return (a - (a % b)) / b;
}

function power(low: number, high: number, lowBy: number, highBy: number): bigint {
  let result = 1n;
  for (let square = long(low, high), rest = long(lowBy, highBy); rest; rest >>= 1n) {
    if (rest & 1n) result = BigInt.asUintN(64, result * square);
    square = BigInt.asUintN(64, square * square);
  }
  return result;
}

/** One word of a function of two unsigned 64-bit integers. */
function wordOfLong(word: number, fn: typeof quotient, wgsl: string): ScalarOp {
  const js: ScalarFunction = (a, b, c, d) => {
    const result = fn(a, b, c, d as number);
    return typeof result === 'number'
      ? Math.floor(result / (word ? 2 ** 32 : 1))
      : Number(BigInt.asUintN(32, word ? result >> 32n : result));
  };
  return {
    rule: 'integer',
    cost: 24,
    loops: 'int',
    uint: [js, `${wgsl}(vec2($0, $1), vec2($2, $3)).${'xy'[word]}`],
  };
}

const joining = (result: DType, uint?: Implementation): ScalarOp => ({ rule: 'integer', result, uint });
const widening = (wgsl: string): Implementation => [(a) => a, `${wgsl}($0)`];

/** Their rows in the table of scalar ops. */
export const wordOps: Record<WordOpName | 'float64', ScalarOp> = {
  float64: {
    rule: 'common',
    result: 'float64',
    float: widening('doubleOfFloat'),
    int: widening('doubleOfInt'),
    uint: widening('doubleOfUint'),
  },
  lowWord: wordOfDouble(0),
  highWord: wordOfDouble(1),
  doubleOfWords: joining('float64', [doubleOfWords, 'vec2u($0, $1)']),
  longOfWords: joining('int64'),
  halfOfWord: joining('float16'),
  longQuotientLow: wordOfLong(0, quotient, 'quotientLong'),
  longQuotientHigh: wordOfLong(1, quotient, 'quotientLong'),
  longPowerLow: wordOfLong(0, power, 'powerLong'),
  longPowerHigh: wordOfLong(1, power, 'powerLong'),
};
