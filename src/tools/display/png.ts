/** A minimal PNG writer: a notebook kernel has no canvas, and a saved notebook must hold its pictures. */

const bigEndian = (word: number): number[] => [24, 16, 8, 0].map((shift) => (word >>> shift) & 255);

function chunk(type: string, data: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(type), ...data];
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return [...bigEndian(body.length - 4), ...body, ...bigEndian(~crc)];
}

/** A data URL of the picture whose pixels, in row-major order, have the RGBA bytes `colourAt(i)`. */
export async function pngUrl(
  height: number,
  width: number,
  colourAt: (i: number) => number[],
): Promise<string> {
  // Each row starts with its filter type, 0.
  const rows = new Uint8ClampedArray(height * (4 * width + 1));
  for (let i = 0; i < height * width; i++) rows.set(colourAt(i), 4 * i + Math.floor(i / width) + 1);
  const deflated = new Response(new Blob([rows]).stream().pipeThrough(new CompressionStream('deflate')));
  const bytes = [
    ...chunk('IHDR', [...bigEndian(width), ...bigEndian(height), 8, 6, 0, 0, 0]),
    ...chunk('IDAT', new Uint8Array(await deflated.arrayBuffer())),
    ...chunk('IEND', []),
  ];
  return `data:image/png;base64,${btoa(`\x89PNG\r\n\x1a\n${bytes.map((byte) => String.fromCharCode(byte)).join('')}`)}`;
}
