/**
 * The steps from pixels to a model's input. Each is a function, its code for the user to take away, and any line that
 * the code needs first.
 */
import * as tf from 'tensorweft';

const IMAGENET = { mean: [0.485, 0.456, 0.406], std: [0.229, 0.224, 0.225] };
const list = (values) => `[${values.join(', ')}]`;

function framing({ fit, method, size }) {
  const settings = `{ method: '${method}' }`;
  if (fit !== 'crop') {
    const op = fit === 'letterbox' ? 'letterbox' : 'resize';
    return [[(x) => tf.image[op](x, size, { method }), `tf.image.${op}(x, ${list(size)}, ${settings})`]];
  }
  // Cropping first keeps a long, thin picture from being enlarged whole.
  const middle = ({ shape }) => {
    const scale = Math.min(shape[0] / size[0], shape[1] / size[1]);
    return size.map((side) => Math.max(1, Math.round(side * scale)));
  };
  const scale = `const scale = Math.min(x.shape[0] / ${size[0]}, x.shape[1] / ${size[1]});`;
  const crop = `tf.image.centerCrop(x, ${list(size)}.map((side) => Math.max(1, Math.round(side * scale))))`;
  return [
    [(x) => tf.image.centerCrop(x, middle(x)), crop, scale],
    [(x) => tf.image.resize(x, size, { method }), `tf.image.resize(x, ${list(size)}, ${settings})`],
  ];
}

function scaling({ values, colour }) {
  // One channel takes the average of ImageNet's three.
  const { mean, std } = colour === 'grey' ? { mean: [0.449], std: [0.226] } : IMAGENET;
  return {
    imagenet: [
      [
        (x) => tf.image.normalize(x.div(255), mean, std),
        `tf.image.normalize(x.div(255), ${list(mean)}, ${list(std)})`,
      ],
    ],
    unit: [[(x) => x.div(255), 'x.div(255)']],
    signed: [[(x) => tf.image.normalize(x, 127.5, 127.5), 'tf.image.normalize(x, 127.5, 127.5)']],
    bytes: [],
  }[values];
}

/** `frame` gives a picture of bytes and `finish` the input from that. `code` is a module that does both. */
export function pictureSteps(choices) {
  const grey = choices.colour === 'grey' ? [[tf.image.rgbToGrayscale, 'tf.image.rgbToGrayscale(x)']] : [];
  const layout =
    choices.layout === 'nchw'
      ? [(x) => x.transpose([2, 0, 1]).expandDims(), 'x.transpose([2, 0, 1]).expandDims()']
      : [(x) => x.expandDims(), 'x.expandDims()'];
  const [first, last] = [
    [...framing(choices), ...grey],
    [...scaling(choices), layout],
  ];
  const chain = (steps) => (start) => tf.tidy(() => steps.reduce((x, [apply]) => apply(x), start));
  const code = `import * as tf from 'tensorweft';

export const prepare = (picture) => tf.tidy(() => {
  let x = tf.browser.fromPixels(picture).cast('uint8');
${[...first, ...last].map(([, value, setUp]) => `${setUp ? `  ${setUp}\n` : ''}  x = ${value};`).join('\n')}
  return x;
});
`;
  return { frame: chain(first), finish: chain(last), code };
}
