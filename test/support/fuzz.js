/**
 * Draws random programs and runs each op twice: on tensors, and at once on plain arrays with plain loops. The values are
 * integers, wrapping or small, so every backend must match the loops exactly however it fuses and orders its work. A complex
 * tensor holds 1 + 2i times its array's values, which every linear op keeps true.
 */
import { randomStream } from './random.js';
import { sizeOf, upTo } from './shapes.js';

const replaced = (list, at, ...items) => [...list.slice(0, at), ...items, ...list.slice(at + 1)];
const BASIC = ['float32', 'int32', 'uint8', 'bool'];
const EXTENDED = ['float16', 'float64', 'int64', 'complex64'];
const widen = (dtype) => (dtype === 'uint8' || dtype === 'bool' ? 'int32' : dtype);
const narrow = {
  ...Object.fromEntries(['float32', ...EXTENDED].map((dtype) => [dtype, (x) => x + 0])),
  int32: (x) => x | 0,
  uint8: (x) => x & 255,
  bool: (x) => +(x !== 0),
};

/** `x` in a dtype that has `mod` on every backend. */
const whole = (x) => (BASIC.includes(x.dtype) ? x : (x.dtype === 'complex64' ? x.real() : x).cast('int64'));
const castTo = (tf, x, dtype) =>
  dtype === 'complex64' ? tf.complex(x.cast('float32'), x.cast('float32').mul(2)) : x.cast(dtype);

function commonDType(a, b) {
  const has = (dtype) => a === dtype || b === dtype;
  if (has('float16') && (has('int32') || has('int64'))) return 'float64';
  return ['complex64', 'float64', 'float32', 'float16', 'int64', 'int32', 'uint8', 'bool'].find(has);
}

function tabulate(shape, dtype, at) {
  const index = shape.map(() => 0);
  const values = upTo(sizeOf(shape)).map(() => {
    const value = narrow[dtype](at(index));
    for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
    return value;
  });
  return { shape, dtype, values };
}

/** The position of a full index in `shape`, which broadcasts. */
const positionIn = (shape, index) =>
  shape.reduce(
    (flat, length, axis) => flat * length + (length === 1 ? 0 : index[index.length - shape.length + axis]),
    0,
  );
const get = ({ shape, values }, index) => values[positionIn(shape, index)];
const lane = (a, index, axis) => upTo(a.shape[axis]).map((i) => get(a, replaced(index, axis, i)));

function broadcastShape(a, b) {
  const rank = Math.max(a.length, b.length);
  const pairs = upTo(rank).map((i) => [a[i - rank + a.length] ?? 1, b[i - rank + b.length] ?? 1]);
  return pairs.every(([m, n]) => m === n || m === 1 || n === 1) && pairs.map(([m, n]) => (m === 1 ? n : m));
}

const times = (dtype) => (widen(dtype) === 'int32' ? Math.imul : (p, q) => p * q);
const plus = (dtype) => (p, q) => narrow[widen(dtype)](p + q);

/** Each takes an operand's array and the draws, and gives [code, the op on tensors, the result's array, more operands] or nothing. */
const moves = {
  slice(a, { axis, below, pick }) {
    const step = pick([1, 1, 2, -1, -3]);
    const start = below(Math.min(a.shape[axis], 6));
    const picked = upTo(a.shape[axis]).filter((i) => (i - start) * step >= 0 && (i - start) % step === 0);
    if (step < 0) picked.reverse();
    const items = `${':, '.repeat(axis)}${start}::${step}`;
    return [
      `at('${items}')`,
      (x) => x.at(items),
      tabulate(replaced(a.shape, axis, picked.length), a.dtype, (i) =>
        get(a, replaced(i, axis, picked[i[axis]])),
      ),
    ];
  },
  swap(a, { axis, below }) {
    const other = below(a.shape.length);
    const swapped = (list) => replaced(replaced(list, axis, list[other]), other, list[axis]);
    return [
      `swapAxes(${axis}, ${other})`,
      (x) => x.swapAxes(axis, other),
      tabulate(swapped(a.shape), a.dtype, (i) => get(a, swapped(i))),
    ];
  },
  reshape(a, { pick }) {
    const size = a.values.length;
    const first = pick([1, 2, 3, 4, 5, 8, 64].filter((length) => size % length === 0));
    const shape = pick([[size], [first, size / first], [size / first, first], [first, 1, size / first]]);
    return [`reshape([${shape}])`, (x) => x.reshape(shape), { ...a, shape }];
  },
  window(a, { axis, below }) {
    const size = 1 + below(3);
    if (a.shape[axis] < size || a.shape.length > 3) return undefined;
    const shape = [...replaced(a.shape, axis, a.shape[axis] - size + 1), size];
    return [
      `slidingWindow(${size}, {axis: ${axis}})`,
      (x) => x.slidingWindow(size, { axis }),
      tabulate(shape, a.dtype, (i) => get(a, replaced(i.slice(0, -1), axis, i[axis] + i.at(-1)))),
    ];
  },
  cast(a, { tf, pick, dtypes }) {
    const dtype = pick(dtypes);
    return [
      `mod(7).cast('${dtype}')`,
      (x) => castTo(tf, whole(x).mod(7), dtype),
      tabulate(a.shape, dtype, (i) => ((get(a, i) % 7) + 7) % 7),
    ];
  },
  binary(a, { pick, other, most }) {
    const b = other((each) => sizeOf(broadcastShape(a.shape, each.shape) || [1e9]) < most);
    const common = commonDType(a.dtype, b.dtype);
    const [name, dtype, apply] = pick([
      ['add', widen(common), (p, q) => p + q],
      ['sub', widen(common), (p, q) => p - q],
      ['mul', widen(common), times(common)],
      ['maximum', common, Math.max],
      ['less', 'bool', (p, q) => +(p < q)],
    ]);
    if (common === 'complex64') {
      const scales = name === 'mul' && a.dtype !== b.dtype && ![a.dtype, b.dtype].includes('float64');
      if (!scales && !(a.dtype === b.dtype && ['add', 'sub'].includes(name))) return undefined;
    }
    const operand = (x, i) => (common === 'float32' ? Math.fround(get(x, i)) : get(x, i));
    return [
      `${name}($)`,
      (x, y) => x[name](y),
      tabulate(broadcastShape(a.shape, b.shape), dtype, (i) => apply(operand(a, i), operand(b, i))),
      b,
    ];
  },
  reduce(a, { axis, pick }) {
    const [name, dtype, fold] = pick([
      ['sum', widen(a.dtype), (values) => values.reduce(plus(a.dtype), 0)],
      ['min', a.dtype, (values) => values.reduce((p, q) => Math.min(p, q))],
      [
        'argMax',
        'int32',
        (values) => values.reduce((best, value, i) => (value > values[best] ? i : best), 0),
      ],
    ]);
    if ((a.shape[axis] === 0 || a.dtype === 'complex64') && name !== 'sum') return undefined;
    return [
      `${name}(${axis}).expandDims(${axis})`,
      (x) => x[name](axis).expandDims(axis),
      tabulate(replaced(a.shape, axis, 1), dtype, (i) => fold(lane(a, i, axis))),
    ];
  },
  alongLanes(a, { axis, pick }) {
    const running = (join) => (values) => {
      for (let i = 1; i < values.length; i++) values[i] = join(values[i - 1], values[i]);
      return values;
    };
    const [name, args, dtype, change] = pick([
      ['cumsum', [], widen(a.dtype), running(plus(a.dtype))],
      ['cummax', [false, true], a.dtype, (values) => running(Math.max)(values.reverse()).reverse()],
      ['sort', [], a.dtype, (values) => values.sort((p, q) => p - q)],
      ['argsort', [], 'int32', (values) => upTo(values.length).sort((p, q) => values[p] - values[q])],
    ]);
    if (a.dtype === 'complex64' && name !== 'cumsum') return undefined;
    const across = replaced(a.shape, axis, 1);
    const lanes = [];
    tabulate(across, 'int32', (i) => lanes.push(change(lane(a, i, axis))));
    return [
      `${name}(${[axis, ...args]})`,
      (x) => x[name](axis, ...args),
      tabulate(a.shape, dtype, (i) => lanes[positionIn(across, i)][i[axis]]),
    ];
  },
  gather(a, { axis, other, most }) {
    const length = a.shape[axis];
    const b = other((each) => each.values.length * a.values.length <= most * length);
    if (length === 0 || !b) return undefined;
    const picks = b.values.map((value) => ((value % length) + length) % length);
    const result = tabulate(replaced(a.shape, axis, picks.length), a.dtype, (i) =>
      get(a, replaced(i, axis, picks[i[axis]])),
    );
    return [
      `gather($.flatten().mod(${length}), ${axis})`,
      (x, y) => x.gather((y.dtype === 'float32' ? y.cast('int32') : whole(y)).flatten().mod(length), axis),
      result,
      b,
    ];
  },
  scatter(a, { axis, below, pick }) {
    const length = a.shape[axis];
    if (length === 0 || a.dtype === 'bool') return undefined;
    const [from, to] = [0, 1].map(() => upTo(9).map(() => below(length)));
    const [op, join] = pick([
      [undefined, (_, q) => q],
      ['add', (p, q) => p + q],
      ['max', Math.max],
    ]);
    if (a.dtype === 'complex64' && op === 'max') return undefined;
    const result = tabulate(a.shape, a.dtype, (i) =>
      to.reduce(
        (value, place, k) => (place === i[axis] ? join(value, get(a, replaced(i, axis, from[k]))) : value),
        get(a, i),
      ),
    );
    const before = upTo(axis).map(() => ':');
    return [
      `with(axis ${axis}, [${to}] from [${from}], ${op})`,
      (x) => x.with([...before, to], x.at(...before, from), { op }),
      result,
    ];
  },
  concat(a, { axis, other }) {
    const b = other(
      (each) =>
        each.dtype === a.dtype &&
        each.shape.length === a.shape.length &&
        `${replaced(each.shape, axis)}` === `${replaced(a.shape, axis)}`,
    );
    const length = a.shape[axis];
    const at = (i) => (i[axis] < length ? get(a, i) : get(b, replaced(i, axis, i[axis] - length)));
    return [
      `concat($, ${axis})`,
      (x, y) => x.concat(y, axis),
      tabulate(replaced(a.shape, axis, length + b.shape[axis]), a.dtype, at),
      b,
    ];
  },
  matMul(a, { other }) {
    const b = other(
      (each) =>
        each.shape.length === 2 && each.shape[1] === a.shape[1] && each.shape[0] * a.values.length < 1e6,
    );
    if (a.shape.length !== 2 || !b) return undefined;
    const at = ([m, n]) =>
      upTo(a.shape[1]).reduce((sum, k) => (sum + Math.imul(get(a, [m, k]), get(b, [n, k]))) | 0, 0);
    return [
      "cast('int32').matMul($.cast('int32').T)",
      (x, y) => whole(x).cast('int32').matMul(whole(y).cast('int32').T),
      tabulate([a.shape[0], b.shape[0]], 'int32', at),
      b,
    ];
  },
};

/** Sums of floats are exact in any order while all their magnitudes add up to less than 2^24, and those of the loops up to 2^53. */
function isTame({ dtype, values }, most) {
  const bound = dtype === 'int64' || dtype === 'float64' ? 2 ** 52 : 5 * most;
  if (values.length >= most || (dtype === 'float16' && values.some((value) => Math.abs(value) > 2048)))
    return false;
  return widen(dtype) === 'int32' || values.reduce((sum, value) => sum + Math.abs(value), 0) < bound;
}

function smallShape({ next, below, pick }) {
  // One in four is large enough for the kernels that split rows and exploit alignment.
  const lengths =
    next() < 0.25
      ? [pick([128, 257, 4100]), pick([8, 9, 260])].sort(() => next() - 0.5)
      : upTo(1 + below(3)).map(() => pick([0, 1, 2, 3, 4, 4, 5, 7, 8, 17, 33]));
  if (sizeOf(lengths) > 2e5) lengths[lengths.indexOf(260)] = 12;
  return lengths;
}

/** Up to five axes, and just past one of the sizes from which kernels share work and unroll their loops. */
function largeShape({ below, pick }) {
  const size = pick([2 ** 15, 2 ** 18]);
  const lengths = [];
  for (let axes = below(5); axes > 0; axes--) {
    const length = pick([2, 3, 4, 6, 8, 16, 32, 33, 96, 130, 256]);
    if (sizeOf(lengths) * length < size / 2) lengths.push(length);
  }
  const grain = pick([1, 4, 32]);
  const rest = size / sizeOf(lengths);
  const last = rest > 4 * grain ? grain * (Math.ceil(rest / grain) + below(3)) : Math.ceil(rest);
  lengths.splice(below(lengths.length + 1), 0, last);
  return lengths;
}

/** Runs the program of `seed` on the current backend. It throws, with the program, at the first wrong value. */
export async function runRandomProgram(tf, seed, { steps = 25, large = false, extended = false } = {}) {
  const dtypes = extended ? [...BASIC, ...EXTENDED, ...EXTENDED] : BASIC;
  const most = large ? 8e5 : 2e5;
  const next = randomStream(Math.imul(seed, 0x9e3779b1) >>> 0);
  const below = (count) => Math.floor(next() * count);
  const pick = (list) => list[below(list.length)];
  const live = [];
  const log = [];
  const reads = [];
  const add = (code, tensor, array) => {
    live.push({ ...array, tensor, name: `t${log.length}` });
    log.push(`t${log.length} = ${code}`);
  };
  const check = async ({ name, tensor, shape, dtype, values }) => {
    log.push(`read ${name}`);
    const got = await tensor.data();
    const expected = dtype === 'complex64' ? values.flatMap((value) => [value, 2 * value]) : values;
    const wrong = expected.findIndex((value, i) => value !== Number(got[i]));
    if (wrong < 0 && `${tensor.shape} ${tensor.dtype}` === `${shape} ${dtype}`) return;
    throw new Error(
      `${name} is ${tensor.dtype} [${tensor.shape}] with ${got[wrong]} at ${wrong}, not ${dtype} [${shape}] with ${expected[wrong]}`,
    );
  };

  const lengths = (large ? largeShape : smallShape)({ next, below, pick });
  for (const shape of [lengths, lengths, lengths.map((length) => pick([1, length]))]) {
    const dtype = pick(dtypes);
    // So that carries cross from the low word to the high one.
    const scale = dtype === 'int64' || dtype === 'float64' ? pick([1, -(2 ** 30) - 1]) : 1;
    const array = tabulate(shape, dtype, () => below(9) * scale);
    const make = () =>
      dtype === 'complex64'
        ? castTo(tf, tf.tensor(array.values, shape), dtype)
        : tf.tensor(array.values, shape, dtype);
    add(`${dtype} [${shape}]`, tf.tidy(make), array);
  }
  try {
    for (let step = 0; step < steps; step++) {
      const a = next() < 0.6 ? live.at(-1) : pick(live);
      const roll = next();
      if (roll < 0.07) {
        reads.push(check(a).then(undefined, (error) => error));
      } else if (roll < 0.1) {
        log.push(`evaluate ${a.name}`);
        await tf.evaluate(a.tensor);
      } else if (roll < 0.18 && live.length > 2) {
        log.push(`dispose ${a.name}`);
        live.splice(live.indexOf(a), 1)[0].tensor.dispose();
      } else if (roll < 0.22) {
        add(`variable(${a.name})`, tf.variable(a.tensor), a);
      } else if (roll < 0.4 && live.some(({ tensor }) => tensor.set)) {
        const v = pick(live.filter(({ tensor }) => tensor.set));
        const [length] = v.shape;
        const count = Math.min(1 + below(3), length);
        log.push(`${v.name}.view('::-1').set(':${count}', ${v.name}.at(':${count}'))`);
        tf.tidy(() => v.tensor.view('::-1').set(`:${count}`, v.tensor.at(`:${count}`)));
        v.values = tabulate(v.shape, v.dtype, (i) =>
          get(v, i[0] >= length - count ? replaced(i, 0, length - 1 - i[0]) : i),
        ).values;
      } else {
        const draws = {
          below,
          pick,
          most,
          dtypes,
          tf,
          axis: below(a.shape.length),
          other: (suits) => pick(live.filter(suits)),
        };
        const [code, apply, array, b] =
          pick([...Object.values(moves), moves.binary, moves.binary])(a, draws) ?? [];
        if (array && isTame(array, most))
          add(
            `${a.name}.${code.replace('$', b?.name)}`,
            tf.tidy(() => apply(a.tensor, b?.tensor)),
            array,
          );
      }
    }
    for (const entry of [live.at(-1), pick(live)]) await check(entry);
    for (const error of await Promise.all(reads)) if (error) throw error;
  } catch (cause) {
    throw new Error(`program ${seed}: ${cause.message}\n${log.join('\n')}`, { cause });
  } finally {
    for (const { tensor } of live) tensor.dispose();
  }
}
