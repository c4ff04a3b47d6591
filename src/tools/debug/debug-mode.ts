/** Debug mode: evaluates each op as it is called, and checks it once its values are back. */

import type { TypedArray } from '../../engine/basics/dtype.js';
import { isComplex, isInexact } from '../../engine/basics/dtype.js';
import { show } from '../../engine/basics/errors.js';
import { broadcastLayout, coordinatesOf, rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { decode } from '../../engine/basics/words.js';
import type { Node } from '../../engine/graph/node.js';
import { fromHost } from '../../engine/graph/node.js';
import { currentBackend } from '../../engine/runtime/backends.js';
import { read, readNow } from '../../engine/runtime/read.js';
import { nodesIn } from '../../engine/tensor/handle.js';
import { type OpWatcher, opWatchers } from '../../engine/tensor/op.js';
import { excerptOf } from '../display/excerpt.js';
import { finiteRange } from '../display/heat.js';
import { resolvePrintOptions } from '../display/options.js';
import { block } from '../display/plain.js';
import { callSite, markCall } from './call-site.js';
import { Replay } from './replay.js';

/** The first op that went wrong in debug mode. */
export interface DebugReport {
  /** The name of the op. */
  op: string;
  /** It made a NaN or an infinity that its inputs did not have, or the GPU and the CPU disagree. */
  problem: 'nan' | 'infinity' | 'mismatch';
  /** The index in its result of the first such value. */
  position: number[];
  /** The stack frame of the user's call. */
  callSite: string;
  /** The text that was logged, which has the op's inputs too. */
  message: string;
}

type Numbers = TypedArray | Float64Array;

/** The numbers in the words of a node. A complex value is two of them. */
function numbersIn(words: TypedArray, { dtype }: Node): Numbers {
  const values = decode(words, dtype);
  return values instanceof BigInt64Array ? Float64Array.from(values, Number) : values;
}

type Finding = [problem: DebugReport['problem'], position: number[], text: string];

/** Resolves, when every op so far is checked, to the first report. */
let verdict: Promise<DebugReport | undefined> = Promise.resolve(undefined);
let watcher: OpWatcher | undefined;

/** The value of an input that broadcasting brings to `index` of `shape`. */
function valueAt(input: Node, values: Numbers, index: number[], shape: Shape): number {
  const { strides } = broadcastLayout(rowMajor(input.shape), shape);
  return values[index.reduce((flat, i, axis) => flat + i * strides[axis], 0)];
}

/** The first fault in an op's results. `numbers` are the plain numbers among its arguments. */
function findFault(
  replay: Replay,
  inputWords: TypedArray[],
  resultWords: TypedArray[],
  numbers: unknown[],
): Finding | undefined {
  const replayed = currentBackend()?.isSynchronous ? [] : replay.run(inputWords);
  const inputs = inputWords.map((words, i) => numbersIn(words, replay.inputs[i]));
  const [results, references] = [resultWords, replayed].map((list) =>
    list.map((words, i) => words && numbersIn(words, replay.results[i])),
  ) as Numbers[][];
  const isElementwise = replay.isElementwise && !replay.inputs.some(({ dtype }) => isComplex(dtype));
  const specials = new Set(numbers);
  if (!isElementwise)
    for (const values of inputs) for (const value of values) if (!Number.isFinite(value)) specials.add(value);
  // Terms that cancel leave rounding errors of their own size, not of the total's.
  const noiseOf = (values: Numbers): number =>
    1e-5 * Math.max(0, ...finiteRange(values.map(Math.abs)).slice(1)) * Math.sqrt(values.length);
  const noise = Math.max(
    1e-6,
    ...(replay.accumulates ? inputs.filter((_, i) => isInexact(replay.inputs[i].dtype)).map(noiseOf) : []),
  );
  for (const [r, { shape, dtype }] of replay.results.entries()) {
    for (let i = 0; i < results[r].length; i++) {
      const value = results[r][i];
      const expected = references[r]?.[i] ?? value;
      const size = Math.hypot(expected, isComplex(dtype) ? results[r][i ^ 1] : 0);
      const allowed =
        isInexact(dtype) && Number.isFinite(expected)
          ? (dtype === 'float16' ? 2e-3 : 1e-3) * size + noise
          : 0;
      const agrees = Object.is(value, expected) || Math.abs(value - expected) <= allowed;
      if (agrees && Number.isFinite(value)) continue;
      const index = coordinatesOf(isComplex(dtype) ? i >> 1 : i, shape);
      const operands = isElementwise
        ? replay.inputs.map((input, k) => valueAt(input, inputs[k], index, shape))
        : [];
      const place = `at ${show(index)} of ${show(shape)}${operands.length ? `, from ${operands.join(' and ')}` : ''}`;
      if (!agrees)
        return ['mismatch', index, `gave ${value} on the GPU but ${expected} on the CPU, ${place}`];
      const isNan = Number.isNaN(value);
      const inherited = (isNan ? [value] : [value, -value]).some(
        (each) => specials.has(each) || operands.includes(each),
      );
      if (!inherited) return [isNan ? 'nan' : 'infinity', index, `made ${value} ${place}`];
    }
  }
  return undefined;
}

function inputText({ shape, dtype }: Node, values: TypedArray, i: number): string {
  const options = { ...resolvePrintOptions(), threshold: 50 };
  const excerpt = excerptOf(fromHost(values, dtype, shape), options);
  return `input ${i}: shape=${show(shape)} dtype=${dtype}\n${block(excerpt, readNow(excerpt.node) ?? [], options)}`;
}

function checkOp(op: string, args: readonly unknown[], result: unknown): void {
  const results = nodesIn(result).filter((node) => !node.storage);
  // The ops of a function that is being traced are checked as part of the op that traces it.
  if (results.length === 0 || results.some((node) => node.isSymbolic)) return;
  const replay = new Replay(nodesIn(args), results);
  const numbers = args
    .flatMap((arg) => (arg?.constructor === Object ? Object.values(arg) : [arg]))
    .filter((arg) => typeof arg === 'number');
  const call = markCall();
  const own = watcher;
  // A read that fails, as for a bad index, fails the user's own read too, which is the place to say so.
  const reading = read([...replay.inputs, ...results]).catch(() => undefined);
  verdict = verdict.then(async (earlier) => {
    const inputs = await reading;
    if (earlier || !inputs) return earlier;
    const outputs = inputs.splice(replay.inputs.length);
    let finding: Finding | undefined;
    try {
      finding = findFault(replay, inputs, outputs, numbers);
    } catch (error) {
      finding = ['mismatch', [], `ran on the GPU, but failed on the CPU with ${error}`];
    }
    if (!finding) return undefined;
    const [problem, position, text] = finding;
    const site = callSite(call);
    const message = [
      `tensorweft debug mode: ${op} ${text}.`,
      `called at ${site}`,
      ...(numbers.length ? [`numbers: ${numbers.join(', ')}`] : []),
      ...replay.inputs.map((input, i) => inputText(input, inputs[i], i)),
    ].join('\n');
    console.warn(message);
    opWatchers.delete(own as OpWatcher);
    return { op, problem, position, callSite: site, message };
  });
}

/**
 * From now on each op runs by itself and is compared with the CPU backend. The first that makes a NaN or an infinity,
 * or disagrees, is logged as a warning, and checking then stops until this is called again. It is slow.
 */
export function enableDebugMode(): void {
  if (watcher && opWatchers.has(watcher)) return;
  verdict = Promise.resolve(undefined);
  // A function of its own, so that a late report from an earlier run does not end this one.
  watcher = (...call) => checkOp(...call);
  opWatchers.add(watcher);
}

/** Ends debug mode. Resolves, once the ops called so far are checked, to the report on the first that went wrong. */
export function disableDebugMode(): Promise<DebugReport | undefined> {
  opWatchers.delete(watcher as OpWatcher);
  return verdict;
}
