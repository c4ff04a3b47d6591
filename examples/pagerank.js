// Ranks US airports by PageRank over the routes between them, weighted by their flights in 2008.
// The data is the US Bureau of Transportation Statistics' (a US government work), from the package vega-datasets.
import { readFile } from 'node:fs/promises';
import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';

const DAMPING = 0.85;

const file = new URL('../data/flights-airport.csv', import.meta.resolve('vega-datasets'));
const routes = await readCsv(await readFile(file));
const [origins, destinations] = [routes.column('origin'), routes.column('destination')];
const airports = [...new Set([...origins, ...destinations])];
const count = airports.length;

const flights = tf.sparseTensor(
  origins.map((origin, route) => [airports.indexOf(origin), airports.indexOf(destinations[route])]),
  routes.column('count'),
  [count, count],
);
await tf.print(flights);

// Row i holds the share of airport i's flights that goes to each other airport.
const departures = flights.sum(1);
const shares = flights.div(departures.at(':, None'));

let rank = tf.fill([count], 1 / count);
for (let round = 0; round < 100; round++) {
  const previous = rank;
  rank = tf.tidy(() => {
    // The rank of an airport with no departures is spread over all.
    const stranded = previous.where(departures.equal(0), 0).sum();
    return tf.sparse
      .matMul(previous, shares)
      .add(stranded.div(count))
      .mul(DAMPING)
      .add((1 - DAMPING) / count);
  });
  previous.dispose();
}

const { values, indices } = rank.topk(5);
const [scores, places] = await Promise.all([values.data(), indices.data()]);
for (const [i, place] of places.entries()) console.log(`${airports[place]} ${scores[i].toFixed(4)}`);
