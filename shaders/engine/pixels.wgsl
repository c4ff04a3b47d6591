// Turns bytes into pixels for a read through a canvas. A canvas keeps colours exact only where it is opaque, so red and
// green carry two bytes, and blue their CRC-8, which shows any three flipped bits.

@group(0) @binding(0) var<uniform> firstPixel: vec4u;
@group(0) @binding(1) var<storage, read> words: array<u32>;
@group(0) @binding(2) var<storage, read_write> pixels: array<u32>;

@compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = firstPixel.x + id.x;
  let pair = (words[min(at >> 1u, arrayLength(&words) - 1u)] >> ((at & 1u) * 16u)) & 0xffffu;
  var rest = pair ^ 0xa500u;
  for (var bit = 0u; bit < 16u; bit++) { rest = (rest << 1u) ^ select(0u, 0x10700u, rest >= 0x8000u); }
  pixels[id.x] = pair | (rest << 8u) | 0xff000000u;
}
