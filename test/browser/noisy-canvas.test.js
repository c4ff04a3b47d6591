/** Brave and Firefox can add noise to what is read from a canvas, against fingerprinting. */
import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import { stored } from '../support/compare.js';
import { randomInts } from '../support/random.js';

afterEach(() => vi.restoreAllMocks());

const { prototype } = OffscreenCanvasRenderingContext2D;
const { getImageData } = prototype;
const values = randomInts(700, 1, -(2 ** 31), 2 ** 31);
const onDevice = () => stored(tf.tensor(values).add(0));

function addNoise(change) {
  vi.spyOn(prototype, 'getImageData').mockImplementation(function (...box) {
    const image = getImageData.apply(this, box);
    change(new Uint32Array(image.data.buffer));
    return image;
  });
}

const flip = (at, bits) => (pixels) => {
  pixels[at] ^= bits;
};

test.each([
  ['each bit of a pixel', Array.from({ length: 32 }, (_, bit) => flip(43 * bit, 1 << bit))],
  ['the last pixel', [flip(2 * values.length - 1, 1)]],
  ['the lowest bits of several colours', [0x101, 0x10001, 0x10100, 0x10101].map((bits) => flip(5, bits))],
  ['all pixels', [0, 0xff000000, 0xffffffff].map((colour) => (pixels) => pixels.fill(colour))],
])('noise in %s makes dataSync throw, and data still works', async (_, changes) => {
  const x = await onDevice();
  for (const change of changes) {
    addNoise(change);
    expect(() => x.dataSync()).toThrow(/^dataSync: .*changes what is read from a canvas.*await x\.data\(\)/);
  }
  expect(await x.data()).toEqual(values);
});

test('without noise the same read works', async () => {
  addNoise(() => {});
  expect((await onDevice()).dataSync()).toEqual(values);
  expect(prototype.getImageData).toHaveBeenCalledOnce();
});
