/** The picture tab: its controls, and the picture and its channels before and after. */
import { element, field, heading, select } from '../shell/dom.js';
import { acceptFiles } from '../shell/drop.js';
import { histogram } from '../shell/histogram.js';
import { workbench } from '../shell/workbench.js';
import { sample } from './sample.js';

const CHOICES = {
  fit: ['Fit', { crop: 'crop the middle', letterbox: 'add bars', stretch: 'stretch' }],
  method: [
    'Filter',
    { bicubic: 'bicubic', bilinear: 'bilinear', lanczos: 'Lanczos', box: 'box', nearest: 'nearest' },
  ],
  colour: ['Colour', { rgb: 'RGB', grey: 'grey' }],
  values: ['Values', { imagenet: 'as for ImageNet', unit: '0 to 1', signed: '−1 to 1', bytes: 'bytes' }],
  layout: ['Layout', { nchw: 'NCHW', nhwc: 'NHWC' }],
};

const sideField = (label, name) =>
  field(label, element('input', { name, type: 'number', value: 224, min: 1, max: 4096 }));

function side(title, { shape, dtype, preview, channels }) {
  const { width, height } = preview;
  const canvas = element('canvas', { width, height, role: 'img', 'aria-label': title });
  canvas.getContext('2d').putImageData(preview, 0, 0);
  const names = channels.length === 1 ? ['grey'] : ['red', 'green', 'blue'];
  return element(
    'div',
    { class: title.toLowerCase() },
    heading(title, `[${shape.join(', ')}] ${dtype}`),
    element('div', { class: 'frame' }, canvas),
    element(
      'div',
      { class: 'channels' },
      channels.map((channel, place) => histogram(names[place], channel)),
    ),
  );
}

export function startPicture(panel, backend) {
  const steps = panel.querySelector('.steps');
  steps.append(
    sideField('Width', 'width'),
    sideField('Height', 'height'),
    ...Object.entries(CHOICES).map(([name, [label, choices]]) => field(label, select({ name }, choices))),
  );
  let [file, fileId] = [undefined, 0];

  const { restart } = workbench(panel, backend, {
    jobs: { prepare: 'preparePicture', save: 'savePicture' },
    input: () => file && { file, fileId, choices: Object.fromEntries(new FormData(steps)) },
    show: ({ before, after, code }) =>
      panel
        .querySelector('.result')
        .replaceChildren(
          element('div', { class: 'sides' }, side('Before', before), side('After', after)),
          heading('Code', 'for a picture of any size'),
          element('pre', { class: 'code' }, code),
        ),
  });

  acceptFiles(panel, sample, (given) => {
    [file, fileId] = [given, fileId + 1];
    panel.querySelector('.result').replaceChildren();
    panel.querySelector('.messages').replaceChildren();
    restart();
  });
}
