// Fits a sparse logistic regression by gradient descent: did a wildlife strike damage the aircraft?
// The data is the US Federal Aviation Administration's (a US government work), from the package vega-datasets.
import { readFile } from 'node:fs/promises';
import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';

const COLUMNS = ['Wildlife Species', 'Phase of flight'];
const PENALTY = 0.001;
const RATE = 1;
const MOMENTUM = 0.9;

const file = new URL('../data/birdstrikes.csv', import.meta.resolve('vega-datasets'));
const strikes = await readCsv(await readFile(file));

// Each value of each column is a feature, so a row has two ones.
const cells = COLUMNS.flatMap((name) => strikes.column(name).map((value) => `${name}: ${value}`));
const names = [...new Set(cells)];
const features = tf.sparseTensor(
  cells.map((cell, i) => [i % strikes.rowCount, names.indexOf(cell)]),
  tf.ones([cells.length]),
  [strikes.rowCount, names.length],
);
const damaged = tf.tensor(strikes.column('Effect Amount of damage').map((damage) => +(damage !== 'None')));

const weights = tf.variable(tf.zeros([names.length]));
const bias = tf.variable(0);
const parameters = [weights, bias];
const velocities = parameters.map((parameter) => tf.variable(parameter.zerosLike(), false));

function loss() {
  const logits = features.matMul(weights).add(bias);
  const penalty = weights
    .square()
    .sum()
    .mul(PENALTY / 2);
  return logits.softplus().sub(logits.mul(damaged)).mean().add(penalty);
}

function descend() {
  const { grads } = tf.variableGrads(loss);
  parameters.forEach((parameter, i) => {
    velocities[i].assign(velocities[i].mul(MOMENTUM).sub(grads[parameter.name].mul(RATE)));
    parameter.assign(parameter.add(velocities[i]));
  });
}

for (let step = 1; step <= 1000; step++) {
  tf.tidy(descend);
  // Ten steps go to the device in one submit.
  if (step % 10 === 0) await tf.evaluate(parameters, velocities);
  if (step % 250) continue;
  const value = tf.tidy(loss);
  const shown = (await value.item()).toFixed(5);
  value.dispose();
  const { numTensors, numBytes } = tf.memory();
  console.log(`step ${step}: loss ${shown}, ${numTensors} tensors, ${numBytes} bytes`);
}

const { values, indices } = weights.topk(3);
const [scores, places] = await Promise.all([values.data(), indices.data()]);
for (const [i, place] of places.entries()) console.log(`${scores[i].toFixed(2)} ${names[place]}`);
