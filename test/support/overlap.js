/**
 * A program that starts reads, prints, changes of backend, disposals and losses of the device in a random order, and awaits
 * none of them until its end. It runs in a process of its own, from a cold start, so that a parent can end it if it hangs.
 *
 *   node test/support/overlap.js <seed> [rounds]
 */
import assert from 'node:assert/strict';
import * as tf from 'tensorweft';
import { randomStream } from './random.js';

const [seed, rounds = 3] = process.argv.slice(2).map(Number);
const next = randomStream(Math.imul(seed, 0x9e3779b1) >>> 0);
const below = (count) => Math.floor(next() * count);
const pick = (list) => list[below(list.length)];

/** Each tensor is `first + i` at position `i`. `since` counts the losses that were over before it was made. */
const live = [];
const pending = [];
const log = [];
let lossesUnderWay = 0;
let losses = 0;

/** A failure is allowed only if a device was lost after `since`, or was being lost. */
function watch(promise, since) {
  const allowed = (error) => losses > since && /WebGPU/.test(error.message);
  pending.push(
    promise.then(
      () => undefined,
      (error) => (allowed(error) ? undefined : error),
    ),
  );
}

const now = () => losses - lossesUnderWay;

function check({ first, size }, values) {
  assert.equal(values.length, size);
  const wrong = values.findIndex((value, i) => value !== first + i);
  assert.equal(wrong, -1, `${values[wrong]} at ${wrong}, from ${first}`);
}

function make(size) {
  const first = below(1000);
  const tensor = tf.tensor(new Int32Array(size).map((_, i) => first + i));
  live.push({ tensor, first, size, since: now() });
  return live.at(-1);
}

const moves = {
  make: () => make(pick([1, 5, 5, 2 ** 18, 2 ** 18 + 1])),
  derive(a) {
    const step = below(9);
    live.push({ ...a, tensor: a.tensor.add(step), first: a.first + step });
  },
  write(a) {
    const tensor = tf.variable(a.tensor);
    for (const step of [7, -7]) tensor.set([[0]], step, { op: 'add' });
    live.push({ ...a, tensor });
  },
  read: (a) =>
    watch(
      a.tensor.data().then((values) => check(a, values)),
      a.since,
    ),
  mask: (a) =>
    watch(
      tf
        .tidy(() => a.tensor.booleanMask(a.tensor.greaterEqual(0)))
        .then(async (kept) => check(a, await kept.data())),
      a.since,
    ),
  evaluate: (a) => watch(tf.evaluate(a.tensor), a.since),
  print: (a) => watch(a.tensor.print(), a.since),
  readNow(a) {
    watch(
      (async () => check(a, a.tensor.dataSync()))().catch((error) => {
        if (!/cannot be had without waiting/.test(error.message)) throw error;
      }),
      a.since,
    );
  },
  dispose: (a) => live.length > 1 && live.splice(live.indexOf(a), 1)[0].tensor.dispose(),
  // More than the host keeps spare copies of.
  crowd: () =>
    next() < 0.15 && watch(tf.evaluate(Array.from({ length: 65 }, () => make(2 ** 18).tensor)), now()),
  ready: () => watch(tf.ready(pick([undefined, {}])), now()),
  switch: () => watch(tf.setBackend(pick(['cpu', 'webgpu', 'webgpu'])), now()),
  lose() {
    // Half of the programs lose nothing, so that none of their reads may fail.
    if (seed % 2 === 0 || next() < 0.6 || tf.getBackend() !== 'webgpu') return;
    const device = tf.getDevice();
    losses++;
    lossesUnderWay++;
    device.destroy();
    pending.push(device.lost.then(() => void lossesUnderWay--));
  },
  microtask: async () => {},
  task: () => new Promise((resolve) => setTimeout(resolve, below(20))),
};

const print = console.log;
console.log = () => {};
try {
  make(3);
  for (let round = 0; round < rounds; round++) {
    for (let step = 0; step < 40; step++) {
      const name = pick([...Object.keys(moves), 'read', 'read']);
      log.push(name);
      const moved = moves[name](pick(live));
      if (name.endsWith('task')) await moved;
    }
    log.push('await');
    for (const error of await Promise.all(pending.splice(0))) if (error) throw error;
    // Whatever has happened, the library works on.
    for (const entry of [...live.splice(4), make(9)]) {
      moves.read(entry);
      if (!live.includes(entry)) entry.tensor.dispose();
    }
  }
  for (const error of await Promise.all(pending)) if (error) throw error;
  print('ok');
} catch (error) {
  console.error(`program ${seed}: ${log.join(' ')}`);
  throw error;
}
