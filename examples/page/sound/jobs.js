/** The sound tab's work, in the worker. */
import * as tf from 'tensorweft';
import { writeNpy } from 'tensorweft/io';
import { stemOf } from '../../tables/wording.js';
import { DECODED_RATE } from './decode.js';

/** The most columns of a preview. */
const COLUMNS = 960;
/** The decibels below the loudest that the preview shows. */
const RANGE = 80;
const FRAME_SECONDS = 0.025;
const STEP_SECONDS = 0.01;

let latest;

/** The last axis in at most `COLUMNS` runs, of which the last is filled up with `filler`. */
function inColumns(x, filler) {
  const length = x.shape.at(-1);
  const run = Math.ceil(length / COLUMNS);
  return tf.signal.frame(x, run, run, true, filler);
}

/** From dark blue through red to pale yellow, with the first band at the bottom. */
function colours(decibels) {
  const peaks = inColumns(decibels, -Infinity).max(-1).reverse(0);
  const level = peaks.sub(peaks.max().maximum(-20)).div(RANGE).add(1).maximum(0).expandDims(-1);
  const [squares, slopes, darkest] = [
    [-0.6, 1.3, 0.3],
    [1.7, -0.35, 0.1],
    [0.03, 0.04, 0.18],
  ];
  return level.mul(squares).add(slopes).mul(level).add(darkest).clipByValue(0, 1);
}

function codeFor(settings) {
  const listed = Object.entries(settings).map(([name, value]) => `${name}: ${value}`);
  return `import * as tf from 'tensorweft';

export const prepare = (samples, rate) => tf.tidy(() => {
  const x = tf.signal.resamplePoly(samples, ${settings.sampleRate}, rate);
  const power = tf.signal.melSpectrogram(x, { ${listed.join(', ')} });
  return tf.log10(power.maximum(1e-10)).mul(10);
});
`;
}

/** Takes the mean of `channels` to a mel spectrogram in decibels. */
export async function prepareSound({ name, channels, choices }, report) {
  const [sampleRate, bands] = [choices.rate, choices.bands].map(Number);
  const [fftLength, frameStep] = [FRAME_SECONDS, STEP_SECONDS].map((time) => Math.round(time * sampleRate));
  const settings = { sampleRate, fftLength, frameStep, bands };
  report({ stage: 'Taking the spectrogram' });
  tf.dispose(latest);
  const { decibels, outline, picture } = tf.tidy(() => {
    const samples = tf.addN(channels).div(channels.length);
    const x = tf.signal.resamplePoly(samples, sampleRate, DECODED_RATE);
    const power = tf.signal.melSpectrogram(x, settings);
    const decibels = tf.log10(power.maximum(1e-10)).mul(10);
    const runs = inColumns(samples, 0);
    return { decibels, outline: [runs.min(-1), runs.max(-1)], picture: colours(decibels) };
  });
  latest = { decibels, code: codeFor(settings), stem: stemOf(name) };
  try {
    await tf.evaluate(decibels, outline);
    const [lows, highs] = await Promise.all(outline.map((ends) => ends.data()));
    const preview = new ImageData(await tf.browser.toPixels(picture), picture.shape[1], bands);
    const seconds = channels[0].length / DECODED_RATE;
    return {
      before: { seconds, channels: channels.length, lows, highs },
      after: { shape: decibels.shape, preview, highest: sampleRate / 2 },
      code: latest.code,
    };
  } finally {
    tf.dispose([outline, picture]);
  }
}

/** The `'tensors'` or the `'pipeline'` of the last sound, as a file's name and content. */
export async function saveSound(part) {
  const { decibels, code, stem } = latest;
  return part === 'tensors'
    ? { name: `${stem}-prepared.npy`, content: await writeNpy(decibels) }
    : { name: 'prepare-sound.js', content: code };
}
