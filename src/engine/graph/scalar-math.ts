/** The remainder with the divisor's sign. */
export function floorMod(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 !== b < 0 ? rest + b : rest;
}

/** The quotient that goes with `floorMod`. `Math.floor(a / b)` can be one too high. */
export function floorDiv(a: number, b: number): number {
  if (b === 0) return a / b;
  const rest = a % b;
  const whole = Math.round((a - rest) / b) - (rest !== 0 && rest < 0 !== b < 0 ? 1 : 0);
  return whole === 0 ? 0 * Math.sign(a / b) : whole;
}

/** C's `pow`: unlike `**`, it gives 1 for a base of 1 whatever the exponent. */
export function pow(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

/** An integer power, wrapped to 32 bits. */
export function powInteger(base: number, exponent: number): number {
  let result = 1;
  for (let square = base, rest = exponent; rest !== 0; rest >>>= 1, square = Math.imul(square, square)) {
    if (rest & 1) result = Math.imul(result, square);
  }
  return result;
}

/** `log(1 + exp(x))`, without overflow. */
export const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The error function, by a series whose terms all have one sign. Past 6 it is ±1. */
export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let n = 3, term = x; Math.abs(term) > 1e-16 * Math.abs(sum); n += 2) {
    term *= (2 * x * x) / n;
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** `log(exp(a) + exp(b))`, without overflow. */
export const logAddExp = (a: number, b: number): number =>
  a === b ? a + Math.LN2 : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

/** The high word of the product of two uint32. */
export const mulHigh = (a: number, b: number): number =>
  Math.floor(((a >>> 16) * b + Math.floor(((a & 0xffff) * b) / 2 ** 16)) / 2 ** 16);

/** `floor(a * b / divisor)`, exactly, for `a < divisor` and all below 2^31. */
export function mulDiv(a: number, b: number, divisor: number): number {
  const high = a * (b >>> 16);
  return (
    Math.floor(high / divisor) * 2 ** 16 +
    Math.floor(((high % divisor) * 2 ** 16 + a * (b & 0xffff)) / divisor)
  );
}
