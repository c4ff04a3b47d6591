/** The generator of random bits. */

/** How far each round of Threefry-2x32 rotates. */
export const THREEFRY_ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];

/** The first word of Threefry-2x32 with 20 rounds (Salmon et al., 2011), for the counter `(counter, 0)`. */
export function threefry(counter: number, key0: number, key1: number): number {
  let [a, b, c] = [key0 | 0, key1 | 0, key0 ^ key1 ^ 0x1bd11bda];
  let x = (counter + a) | 0;
  let y = b;
  for (let round = 0; round < 20; round++) {
    const by = THREEFRY_ROTATIONS[round & 7];
    x = (x + y) | 0;
    y = ((y << by) | (y >>> (32 - by))) ^ x;
    if ((round & 3) < 3) continue;
    [a, b, c] = [b, c, a];
    x = (x + a) | 0;
    y = (y + b + (round >> 2) + 1) | 0;
  }
  return x;
}
