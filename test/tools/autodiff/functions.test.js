/** The functions that take gradients: their arguments, errors and lifetimes. Expected values are worked out by hand. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import recipes from '../../fixtures/recipes.json';
import { deviceInts, expectTensor } from '../../support/compare.js';
import { runCode } from '../../support/fixtures.js';

const expectAll = async (tensors, arrays) =>
  expect(await Promise.all(tensors.map((each) => each.array()))).toEqual(arrays);

test.each(recipes.filter(({ group }) => group === 'gradients'))('recipe: $name', async (recipe) => {
  await expectTensor(await runCode(recipe.code), recipe);
});

describe('grad and its relatives', () => {
  test('take plain arrays and dy, and give the value too', async () => {
    const { value, grad } = tf.valueAndGrad(tf.square)([2, 3], [1, 10]);
    const both = tf.valueAndGrads(tf.mul)([[2, 3], 5]);
    await expectAll([value, grad, both.value, ...both.grads], [[4, 9], [4, 60], [10, 15], [5, 5], 5]);
  });

  test('tell apart arguments that are one tensor, views of one, or constants', async () => {
    const x = tf.tensor([2, 3]);
    const f = (a, b, c, d) => a.mul(b.square()).add(c.reverse().mul(d));
    const found = tf.grads(f)([x, x, x.reverse(), tf.ones([2])]);
    await expectAll(found, [
      [4, 9],
      [8, 18],
      [1, 1],
      [2, 3],
    ]);
    await expectAll([tf.grad((a) => a.mul(x))(x)], [[2, 3]]);
  });

  test('nest to any order, and keep the levels apart', async () => {
    const orders = [(x) => x.mul(x).mul(x)];
    for (let i = 0; i < 4; i++) orders.push(tf.grad(orders[i]));
    await expectAll(
      orders.map((f) => f(tf.scalar(2))),
      [8, 12, 12, 6, 0],
    );
    await expectAll([tf.grad((x) => x.mul(tf.grad((y) => x.add(y))(x)))(5)], [1]);
  });

  test('nest inside the function of a scan', async () => {
    const f = (x) => tf.scan((y, v) => y.add(tf.grad(tf.square)(v)), x, 0);
    await expectAll([tf.grad(f)([3, 2])], [[4, 2]]);
  });

  test('survive a tidy, a disposal and an evaluation inside f', async () => {
    let evaluated;
    const gradient = tf.grad((x) => {
      const square = tf.tidy(() => x.add(0).square());
      evaluated = tf.evaluate(square);
      const result = square.with([0], 1).mul(x);
      square.dispose();
      return result;
    })([2, 3]);
    await evaluated;
    await expectAll([gradient], [[1, 27]]);
  });

  test('follow a chain far longer than the graph may grow', async () => {
    const f = (x) => {
      let y = x;
      for (let i = 0; i < 6000; i++) y = y.add(x);
      return y;
    };
    await expectAll([tf.grad(f)([1, 2])], [[6001, 6001]]);
  });

  test.each([
    ['an empty input', (x) => x.cumprod().sum(), [], []],
    ['an empty slice', (x) => x.at(':0').sum(), [1, 2], [0, 0]],
    [
      'an empty product',
      (x) =>
        x
          .at('None, :0')
          .matMul(tf.ones([0, 2]))
          .add(1),
      [1, 2],
      [0, 0],
    ],
    ['a constant of its shape', (x) => x.zerosLike().add([1, 2]), [1, 2], [0, 0]],
    ['one step', (x) => tf.linearRecurrence(x, x, { initial: 3 }), [2], [4]],
    ['stopGradient', (x) => x.mul(tf.stopGradient(x)), [2, 3], [2, 3]],
    ['a branch that is not taken', (x) => tf.where(x.greater(0), x.sqrt(), 0), [-1, 0, 4], [0, 0, 0.25]],
    ['NaN', (x) => x.square(), [Number.NaN, Infinity], [Number.NaN, Infinity]],
    ['the norm of zeros', (x) => x.norm(), [0, 0], [0, 0]],
    ['masked logits', (x) => x.logSumExp(), [-Infinity, 1000, 1000], [0, 0.5, 0.5]],
    ['relu at its kink', tf.relu, [-1, 0, 1], [0, 0, 1]],
    ['abs at its kink', tf.abs, [-1, 0, 1], [-1, 0, 1]],
    ['a clip at its bounds', (x) => x.clipByValue(0, 1), [-1, 0, 1, 2], [0, 1, 1, 0]],
    ['ties in maximum', (x) => x.at(0).maximum(x.at(1)), [1, 1], [1, 0]],
    ['ties in max', (x) => x.max(), [1, 7, 7], [0, 1, 1]],
    ['ties in cummax', (x) => x.cummax(), [7, 7], [2, 0]],
    ['ties in a segment', (x) => x.unsortedSegmentMax([0, 0, 0], 1), [1, 7, 7], [0, 0.5, 0.5]],
    ['powers of zero', (x) => x.pow([0, 1, 2]), [0, 0, 0], [0, 1, 0]],
    ['the tails of sigmoid', tf.sigmoid, [-40, 40], [Math.exp(-40), Math.exp(-40)]],
  ])('%s', async (_, f, x, values) => {
    await expectTensor(tf.grad(f)(x), { shape: [x.length], values }, { rtol: 1e-5 });
  });

  test.each([
    [() => tf.grad(3), /^grad: f must be a function, got 3/],
    [() => tf.grad(() => 3)([1]), /^grad: f must return a tensor, got 3/],
    [() => tf.grad(async (x) => x)([1]), /cannot be async/],
    [() => tf.grad(tf.neg)([1, 2], [1]), /dy must have the shape \[2\].*got \[1\]/],
    [() => tf.grad(tf.neg)(new Int32Array(1)), /float inputs, got int32/],
    [() => tf.grads(tf.neg)(tf.ones([1])), /^grads: the arguments for f must come in a list/],
    [() => tf.grads((a) => a)([1, 2]), /does not depend on argument 1/],
    [() => tf.grad((x) => x.argMax())([1, 2]), /^grad: argMax has no gradient/],
    [() => tf.grad((x) => x.greater(1).cast('float32').sum())([1]), /^grad: greater has no gradient/],
    [() => tf.grad((x) => tf.gather([5, 6], x.argsort()))([1, 2]), /^grad: argsort has no gradient/],
    [
      () => tf.grad((x) => tf.copySign(2, x))([1]),
      /^grad: copySign .* only through .* bools that this op computes/,
    ],
    [() => tf.grad((x) => tf.nextAfter(x, 0).sum())([1]), /^grad: nextAfter has no gradient\. Give it one/],
    [() => tf.grad((x) => x.add([1, 2, 3]))([1, 2]), /^add: /],
  ])('bad call %# throws, and leaves nothing behind', (call, message) => {
    const { numBytes } = tf.memory();
    expect(() => tf.tidy(call)).toThrow(message);
    expect(tf.memory().numBytes).toBeLessThanOrEqual(numBytes);
  });

  test.each(['float16', 'float32', 'float64'])(
    'nextAfter of %s is refused beside another path too',
    async (dtype) => {
      const next = (x) => tf.nextAfter(x.cast(dtype), 0);
      expect(() => tf.grad((x) => next(x).add(x))([1])).toThrow(/^grad: nextAfter has no gradient\./);
      await expectAll([tf.grad((x) => tf.stopGradient(next(x)).cast('float32').add(x))([1])], [[1]]);
    },
  );

  test.each(['float16', 'float64'])('a scan in %s is refused, wherever those values come in', (dtype) => {
    for (const [name, scanned] of [
      ['scan', (x) => tf.scan(tf.add, x.cast(dtype), 0)],
      ['scan', (x) => tf.scan(tf.add, tf.ones([2], dtype), x.cast(dtype).sum())],
      ['scan', (x) => tf.scan((y, item) => y.cast(dtype).cast('float32').add(item), x, 0)],
      [
        'scan',
        (x, gain = x.sum().cast(dtype)) => tf.scan((y, item) => y.add(item.cast(dtype).mul(gain)), [1, 2], 0),
      ],
      ['associativeScan', (x) => tf.associativeScan(tf.add, x.cast(dtype))],
    ])
      for (const f of [scanned, (x) => scanned(x).add(x)])
        expect(() => tf.grad(f)([1, 2])).toThrow(`grad: ${name} has no gradient in ${dtype}. Give it one`);
  });

  test('a scan has a gradient that passes by its float16 elements', async () => {
    const halves = tf.tensor([2, 3], null, 'float16');
    await expectAll([tf.grad((start) => tf.scan(tf.mul, halves, start))(1)], [8]);
  });

  test('a bad index on the device rejects the read of the gradient', async () => {
    const gradient = tf.grad((x) => x.gather(deviceInts([0, 5])))([1, 2]);
    await expect(gradient.data()).rejects.toThrow(/^gather: .*5/);
  });
});

describe('customGrad', () => {
  const double = tf.kernel({
    name: 'double',
    wgsl: `
      @group(0) @binding(0) var<storage, read> x: array<f32>;
      @group(0) @binding(1) var<storage, read_write> out: array<f32>;
      @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) { out[id.x] = 2 * x[id.x]; }`,
    cpu: ([x], [out]) => out.set(x.map((value) => 2 * value)),
  });

  test('a kernel without one says so by name, unless no gradient passes through it', async () => {
    expect(() => tf.grad((x) => double(x).add(x))([1])).toThrow(/^grad: double has no gradient.*customGrad/);
    await expectAll([tf.grad((x) => x.mul(double([3])).mul(tf.stopGradient(double(x))))([1])], [[12]]);
  });

  test('a kernel with several outputs says so too', () => {
    const pair = tf.kernel({
      name: 'pair',
      outputs: (x) => [x, x],
      wgsl: `
        @group(0) @binding(0) var<storage, read_write> a: array<f32>;
        @group(0) @binding(1) var<storage, read_write> b: array<f32>;
        @compute @workgroup_size(1) fn main() { b[0] = a[0]; }`,
    });
    expect(() => tf.grad((x) => pair(x)[1].add(x))([1])).toThrow(/^grad: pair has no gradient/);
  });

  test('gives a kernel a gradient, to any order', async () => {
    const twice = tf.customGrad((x) => ({ value: double(x), gradFunc: (dy) => twice(dy) }));
    const f = (x) => twice(x).square();
    await expectAll([twice([3]), tf.grad(f)([3]), tf.grad(tf.grad(f))([3])], [[6], [24], [8]]);
  });

  test('hands saved tensors to gradFunc, and a saved result has the gradient too', async () => {
    const product = tf.customGrad((a, b, save) => {
      save([a, b]);
      return { value: a.mul(b), gradFunc: (dy, [a, b]) => [dy.mul(b), dy.mul(a).neg()] };
    });
    await expectAll(tf.grads(product)([2, 3]), [3, -2]);
    const growth = tf.customGrad((x, save) => {
      const value = double(x);
      save([value]);
      return { value, gradFunc: (dy, [y]) => dy.mul(y) };
    });
    await expectAll([tf.grad(tf.grad(growth))([3])], [[6]]);
  });

  test.each([
    [(x) => x, /^customGrad: f must return \{ value, gradFunc \}/],
    [(value) => ({ value }), /gradFunc must be a function/],
    [(value) => ({ value, gradFunc: (dy) => dy.sum() }), /shapes \[\[2\]\], got \[\[\]\]/],
    [(value) => ({ value, gradFunc: (dy) => [dy, dy] }), /a tensor for each input/],
  ])('refuses bad definition %#', (f, message) => {
    expect(() => tf.grad(tf.customGrad(f))([1, 2])).toThrow(message);
  });

  test('is refused inside a scan, where stopGradient works', async () => {
    const same = tf.customGrad((value) => ({ value, gradFunc: (dy) => dy }));
    expect(() => tf.grad((x) => tf.scan((y, v) => same(y).add(v), x, 0))([1, 2])).toThrow(/whole scan/);
    await expectAll([tf.grad((x) => tf.scan((y, v) => tf.stopGradient(y).add(v), x, 0))([1, 2])], [[1, 1]]);
  });
});

describe('variableGrads', () => {
  const makeVariables = () => [
    tf.variable([2, 3], true, 'a'),
    tf.variable(5, true, 'b'),
    tf.variable(7, false, 'frozen'),
  ];

  test('finds the trainable variables that f reads, and leaves them as they were', async () => {
    const [a, b, frozen] = makeVariables();
    const counter = tf.variable(new Int32Array([1]));
    const { value, grads } = tf.variableGrads(() => a.mul(b.read()).mul(frozen).mul(counter).sum());
    expect(Object.keys(grads).sort()).toEqual(['a', 'b']);
    await expectAll([value, grads.a, grads.b, a, b], [175, [35, 35], 35, [2, 3], 5]);
  });

  test('keeps to a list', async () => {
    const [a, b, frozen] = makeVariables();
    const { grads } = tf.variableGrads(() => a.mul(b).mul(frozen).sum(), [b, frozen]);
    expect(grads).toEqual({ b: expect.any(tf.Tensor), frozen: null });
    await expectAll([grads.b], [35]);
  });

  test('counts a view for its variable, or alone if it is listed', async () => {
    const [a] = makeVariables();
    const last = a.view('1:');
    const f = () => last.square().add(a).sum();
    await expectAll([tf.variableGrads(f).grads.a, tf.variableGrads(f, [last]).grads.a], [[1, 13], [13]]);
  });

  test('follows a write inside f back to the values before it, and keeps the write', async () => {
    const [a, b] = makeVariables();
    const { grads } = tf.variableGrads(() => {
      a.set(0, b.square());
      return a.sum();
    });
    await expectAll([grads.a, grads.b, a], [[0, 1], 10, [25, 3]]);
  });

  test('nests', async () => {
    const [, b] = makeVariables();
    const slope = () => tf.variableGrads(() => b.mul(b).mul(b)).grads.b;
    await expectAll([tf.variableGrads(slope).grads.b], [30]);
  });

  test('says what is wrong', async () => {
    const [a, b, frozen] = makeVariables();
    expect(() => tf.variableGrads(() => a.square())).toThrow(/^variableGrads: .*scalar, got shape \[2\]/);
    expect(() => tf.variableGrads(() => frozen.square())).toThrow(/does not depend on a trainable/);
    expect(() => tf.variableGrads(() => a.argMax())).toThrow(/argMax has no gradient/);
    expect(() => tf.variableGrads(() => b, [tf.ones([1])])).toThrow(/list of variables/);
    expect(() => tf.variableGrads(() => b.add(tf.variable(1, true, 'b')))).toThrow(/have the name .b./);
    await expectAll([a, b], [[2, 3], 5]);
  });
});
