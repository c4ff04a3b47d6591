/** Any damage gives a result within the limit, or an error of the reader's own: never one from the engine or a library. */
import { unzipSync, zipSync } from 'fflate';
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import { expect, test } from 'vitest';
import { randomStream } from '../support/random.js';
import { arrayFile, hardFile, latin1, tableFile, utf8, writtenFile } from './support.js';

const MUTATIONS = 400;
const maxBytes = 2 ** 16;
const pieces = [
  '\0',
  '\xff\xff\xff\x7f',
  '\xff\xff\xff\xff',
  '99999999999',
  '65536',
  '-1',
  '0',
  ...'"\n\r,;.([{ e',
].map(latin1);

function mutated(bytes, next) {
  const below = (count) => Math.floor(next() * count);
  const result = [...bytes];
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const piece = next() < 0.5 ? [below(256)] : pieces[below(pieces.length)];
    const [at, edit] = [below(result.length), next()];
    if (edit < 0.7) result.splice(at, piece.length, ...piece);
    else if (edit < 0.85) result.splice(at, 0, ...piece);
    else result.splice(at, 1 + below(8));
  }
  return Uint8Array.from(result);
}

/** With right checksums, so that the damage reaches the arrays. */
function mutatedInside(zip, next) {
  const files = unzipSync(zip);
  const names = Object.keys(files);
  const name = names[Math.floor(next() * names.length)];
  const kept = next() < 0.7 ? 128 : 0;
  files[name] = Uint8Array.of(...files[name].subarray(0, kept), ...mutated(files[name].subarray(kept), next));
  return zipSync(files, { level: 0 });
}

/** The result, or nothing if the file is refused. */
async function attempt(reader, bytes) {
  const before = tf.memory().numBytes;
  const result = await io[reader](bytes, { maxBytes }).catch((error) => {
    if (!error.message.startsWith(`${reader}: `)) throw error;
  });
  expect(tf.memory().numBytes - before).toBeLessThanOrEqual(result ? maxBytes : 0);
  return result;
}

const csv = utf8(
  'Title\n\nname;day;price;ok\n"Zoë; ""Z""";31/01/2024;1.234,5;true\nBob;01/02/2024;NA;false\nAl;;-7;true\n',
);
const sample = (reader, label, mutate = mutated) => [reader, label, arrayFile(reader, label), mutate];

test.each([
  sample('readNpy', 'Fortran order'),
  sample('readNpy', 'version 2'),
  sample('readNpz', 'Zip64'),
  sample('readSparseNpz', 'csr', mutatedInside),
  sample('readSparseNpz', 'coo of rank 3', mutatedInside),
  sample('readSafetensors', 'every dtype'),
  sample('readMatrixMarket', 'coordinate symmetric'),
  sample('readMatrixMarket', 'array skew-symmetric'),
  ['readCsv', 'a dialect', csv, mutated],
  ['readArrow', 'LZ4', tableFile('long lz4'), mutated],
  ['readParquet', 'a file', tableFile('long parquet'), mutated],
  ['readArrow', 'a file', tableFile('plain.arrow'), mutated],
  ['readArrow', 'lists', tableFile('lists.arrow'), mutated],
  ['readParquet', 'lists', tableFile('groups without statistics'), mutated],
  ['readJson', 'lists', utf8('[{"a":[1,2],"b":{"c":"x\\""}},\n{"a":[3.5],"b":null,"d":NaN}]'), mutated],
  ['readCsv', 'gzip', hardFile('weather.csv.gz'), mutated],
  ['readCsv', 'Zstandard', writtenFile('rows.csv.zst'), mutated],
  sample('readSparseNpz', 'dia', mutatedInside),
  sample('readSparseNpz', 'bsr', mutatedInside),
])('%s survives mutations of %s', async (reader, _, bytes, mutate) => {
  const next = randomStream(bytes.length);
  let refused = 0;
  for (let i = 0; i < MUTATIONS; i++) {
    const result = await attempt(reader, mutate(bytes, next));
    if (!result) refused++;
    tf.dispose(result);
  }
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(MUTATIONS);
});

test.each([
  sample('readNpy', 'version 2'),
  sample('readNpz', 'deflated'),
  sample('readSafetensors', 'every dtype'),
])('%s refuses every truncation', async (reader, _, bytes) => {
  for (let end = 0; end < bytes.length; end++)
    expect(await attempt(reader, bytes.subarray(0, end))).toBeUndefined();
});

// Text that is cut inside its last cell is still a valid file.
test.each([sample('readMatrixMarket', 'coordinate general'), ['readCsv', '', csv]])(
  '%s survives every truncation',
  async (reader, _, bytes) => {
    for (let end = 0; end < bytes.length; end++) tf.dispose(await attempt(reader, bytes.subarray(0, end)));
  },
);
