/** The picture tab's work, in the worker. */
import * as tf from 'tensorweft';
import { writeNpy } from 'tensorweft/io';
import { stemOf } from '../../tables/wording.js';
import { measure } from '../shell/measure.js';
import { pictureSteps } from './steps.js';

const MAX_SIDE = 4096;
const PREVIEW_SIDE = 960;

let source;
let latest;

async function decode(file) {
  const bitmap = await createImageBitmap(file).catch(() => {
    const cause = file.size ? 'is not a picture that this browser can decode' : 'is empty';
    throw new Error(`${file.name} ${cause}. Try a PNG, JPEG or WebP file.`);
  });
  try {
    const pixels = tf.tidy(() => tf.browser.fromPixels(bitmap).cast('uint8'));
    await tf.evaluate(pixels);
    return { pixels, before: await channelsOf(pixels, 2), preview: await previewOf(pixels) };
  } finally {
    bitmap.close();
  }
}

async function previewOf(picture) {
  const scale = Math.min(1, PREVIEW_SIDE / Math.max(...picture.shape));
  const [height, width] = picture.shape.map((side) => Math.max(1, Math.round(side * scale)));
  const small = scale < 1 ? tf.image.resize(picture, [height, width], { method: 'box' }) : picture.clone();
  return new ImageData(await tf.browser.toPixels(small).finally(() => small.dispose()), width, height);
}

const channelsOf = (x, axis) =>
  Promise.all(
    Array.from({ length: x.shape[axis] }, (_, channel) => measure(() => x.moveAxis(axis, 0).at(channel))),
  );

/** Decodes `file` unless `fileId` says that it is the last one, and takes it through the steps. */
export async function preparePicture({ file, fileId, choices }, report) {
  const size = [choices.height, choices.width].map(Number);
  if (!size.every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE))
    throw new Error(`The width and the height must be whole numbers from 1 to ${MAX_SIDE}.`);
  tf.dispose(latest);
  if (source?.fileId !== fileId) {
    report({ stage: `Decoding ${file.name}` });
    tf.dispose(source?.pixels);
    source = undefined;
    source = { ...(await decode(file)), fileId };
  }
  report({ stage: 'Resizing' });
  const { frame, finish, code } = pictureSteps({ ...choices, size });
  const framed = frame(source.pixels);
  latest = { framed, input: finish(framed), code, stem: stemOf(file.name) };
  await tf.evaluate(framed, latest.input);
  report({ stage: 'Counting values' });
  const describe = ({ shape, dtype }, preview, channels) => ({ shape, dtype, preview, channels });
  const channels = await channelsOf(latest.input, choices.layout === 'nchw' ? 1 : 3);
  return {
    before: describe(source.pixels, source.preview, source.before),
    after: describe(latest.input, await previewOf(framed), channels),
    code,
  };
}

/** The `'tensors'` or the `'pipeline'` of the last picture, as a file's name and content. */
export async function savePicture(part) {
  const { input, code, stem } = latest;
  return part === 'tensors'
    ? { name: `${stem}-prepared.npy`, content: await writeNpy(input) }
    : { name: 'prepare-picture.js', content: code };
}
