/** The sound tab: its controls, the waveform and the spectrogram. */
import { count } from '../../tables/wording.js';
import { element, field, heading, select, shape } from '../shell/dom.js';
import { acceptFiles } from '../shell/drop.js';
import { workbench } from '../shell/workbench.js';
import { decode } from './decode.js';
import { sample } from './sample.js';

const RATES = { 8000: '8 kHz', 16000: '16 kHz', 24000: '24 kHz', 32000: '32 kHz' };
const BANDS = { 40: '40', 64: '64', 80: '80', 128: '128' };

function waveform({ seconds, channels, lows, highs }) {
  const points = (values) => Array.from(values, (value, column) => `${column},${-value}`);
  const outline = [...points(highs), ...points(lows).reverse()].join(' ');
  const box = { viewBox: `0 -1 ${Math.max(lows.length - 1, 1)} 2`, preserveAspectRatio: 'none' };
  const mixed = channels > 1 ? ', mixed' : '';
  return element(
    'div',
    { class: 'before' },
    heading('Waveform', `${seconds.toFixed(2)} s, ${count(channels, 'channel')}${mixed}`),
    shape(
      'svg',
      { ...box, class: 'trace', role: 'img', 'aria-label': 'Waveform' },
      shape('polygon', { points: outline }),
    ),
  );
}

function spectrogram({ shape: size, preview, highest }) {
  const { width, height } = preview;
  const canvas = element('canvas', {
    width,
    height,
    class: 'trace',
    role: 'img',
    'aria-label': 'Spectrogram',
  });
  canvas.getContext('2d').putImageData(preview, 0, 0);
  const remark = `[${size.join(', ')}] float32, in decibels, from 0 to ${highest / 1000} kHz on the mel scale`;
  return element('div', { class: 'after' }, heading('Spectrogram', remark), canvas);
}

export function startSound(panel, backend) {
  const steps = panel.querySelector('.steps');
  steps.append(
    field('Sample rate', select({ name: 'rate' }, RATES, '16000')),
    field('Mel bands', select({ name: 'bands' }, BANDS, '80')),
  );
  let sound;

  const { restart } = workbench(panel, backend, {
    jobs: { prepare: 'prepareSound', save: 'saveSound' },
    input: () => sound?.then((decoded) => ({ ...decoded, choices: Object.fromEntries(new FormData(steps)) })),
    show: ({ before, after, code }) =>
      panel
        .querySelector('.result')
        .replaceChildren(
          waveform(before),
          spectrogram(after),
          heading('Code', 'for samples at any rate'),
          element('pre', { class: 'code' }, code),
        ),
  });

  acceptFiles(panel, sample, (file) => {
    sound = decode(file).then((channels) => ({ name: file.name, channels }));
    panel.querySelector('.result').replaceChildren();
    panel.querySelector('.messages').replaceChildren();
    restart();
  });
}
