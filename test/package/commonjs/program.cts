// A user's TypeScript that compiles to CommonJS, and uses every entry.
import * as tf from 'tensorweft';
import { add } from 'tensorweft/core';
import { glslKernel } from 'tensorweft/glsl';
import { readCsv } from 'tensorweft/io';
import { StandardScaler } from 'tensorweft/preprocess';

async function main(): Promise<void> {
  await tf.setBackend('cpu');
  const x: tf.Tensor = (await readCsv('a\n1\n3')).toTensor();
  const scaled = await new StandardScaler().fitTransform(x);
  const values: Float32Array = await add(scaled, 2).square().data('float32');
  // @ts-expect-error The declarations were found, and are not `any`.
  x.noSuchMethod?.();
  console.log(values.join(), typeof glslKernel);
}

main();
