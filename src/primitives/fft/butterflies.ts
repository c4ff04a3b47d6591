/** The formulas of an FFT, on any kind of value, so that they can be written out as WGSL or as WebAssembly. */
import { upTo } from '../../engine/basics/shape.js';

/** A real part and an imaginary one. */
export type Complex<T> = readonly [re: T, im: T];

/** Arithmetic on real values. */
interface Algebra<T> {
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  neg(a: T): T;
  constant(value: number): T;
}

/** The formulas, in one algebra. */
export class Butterflies<T> {
  constructor(private readonly real: Algebra<T>) {}

  /** `a × b`. */
  times([a, b]: Complex<T>, [c, d]: Complex<T>): Complex<T> {
    const { add, sub, mul } = this.real;
    return [sub(mul(a, c), mul(b, d)), add(mul(a, d), mul(b, c))];
  }

  /** `z × factor`. */
  scaled([re, im]: Complex<T>, factor: number): Complex<T> {
    const by = this.real.constant(factor);
    return [this.real.mul(re, by), this.real.mul(im, by)];
  }

  /** The discrete Fourier transform of a few values, by Cooley and Tukey's splitting. */
  transform(values: readonly Complex<T>[]): Complex<T>[] {
    const { length } = values;
    const radix = upTo(length + 1).find((factor) => factor > 1 && length % factor === 0) as number;
    if (radix === length) return this.ofPrime(values);
    const parts = upTo(radix).map((j) => this.transform(values.filter((_, i) => i % radix === j)));
    const count = length / radix;
    const joined = upTo(count).map((k) =>
      this.ofPrime(parts.map((part, j) => this.turned(part[k], (j * k) / length))),
    );
    return upTo(length).map((k) => joined[k % count][Math.floor(k / count)]);
  }

  /**
   * `(a + b*) - i × root × (a - b*)`, and the same for the mirrored bin. With the values of a real signal paired as complex ones, this
   * leads from bins `k` and `-k` of their spectrum to twice the signal's own, and back. `root` is `exp(-2πik / length of the signal)`.
   */
  untangled(a: Complex<T>, b: Complex<T>, root: Complex<T>): [Complex<T>, Complex<T>] {
    const { add, sub } = this.real;
    const [re, im] = [add(a[0], b[0]), sub(a[1], b[1])];
    const odd = this.times([sub(a[0], b[0]), add(a[1], b[1])], root);
    return [
      [add(re, odd[1]), sub(im, odd[0])],
      [sub(re, odd[1]), this.real.neg(add(im, odd[0]))],
    ];
  }

  private plus([a, b]: Complex<T>, [c, d]: Complex<T>): Complex<T> {
    return [this.real.add(a, c), this.real.add(b, d)];
  }

  private minus([a, b]: Complex<T>, [c, d]: Complex<T>): Complex<T> {
    return [this.real.sub(a, c), this.real.sub(b, d)];
  }

  /** `z × exp(-2πi × turns)`. */
  private turned(z: Complex<T>, turns: number): Complex<T> {
    const { neg, constant } = this.real;
    if (turns === 0) return z;
    if (turns === 0.25) return [z[1], neg(z[0])];
    return this.times(z, [constant(Math.cos(2 * Math.PI * turns)), constant(-Math.sin(2 * Math.PI * turns))]);
  }

  /** Mirrored values share their cosines, and mirrored bins their sums. */
  private ofPrime([first, ...rest]: readonly Complex<T>[]): Complex<T>[] {
    const { add, sub } = this.real;
    const length = rest.length + 1;
    if (length === 2) return [this.plus(first, rest[0]), this.minus(first, rest[0])];
    const half = upTo(rest.length / 2);
    const sums = half.map((j) => this.plus(rest[j], rest[length - 2 - j]));
    const differences = half.map((j) => this.minus(rest[j], rest[length - 2 - j]));
    const total = (terms: Complex<T>[]): Complex<T> => terms.reduce((sum, term) => this.plus(sum, term));
    const bins = [total([first, ...sums])];
    for (let k = 1; 2 * k < length; k++) {
      const angle = (j: number): number => (2 * Math.PI * k * (j + 1)) / length;
      const even = total([first, ...sums.map((sum, j) => this.scaled(sum, Math.cos(angle(j))))]);
      const odd = total(differences.map((difference, j) => this.scaled(difference, Math.sin(angle(j)))));
      bins[k] = [add(even[0], odd[1]), sub(even[1], odd[0])];
      bins[length - k] = [sub(even[0], odd[1]), add(even[1], odd[0])];
    }
    return bins;
  }
}
