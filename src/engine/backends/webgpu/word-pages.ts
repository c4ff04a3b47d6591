/** Many small blocks of words, packed into a few buffers: the uniforms of a batch, or its bad-index flags. */
import type { PooledBuffer } from './buffer-pool.js';

const PAGE_WORDS = 4096;

/** One buffer, and its words on the host. */
export interface Page {
  readonly buffer: PooledBuffer;
  readonly words: Uint32Array<ArrayBuffer>;
  used: number;
}

/** Hands out blocks, so that they travel to or from the device a page at a time. */
export class WordPages {
  readonly pages: Page[] = [];

  /** Blocks start at multiples of `alignment` words. */
  constructor(
    private readonly alignment: number,
    private readonly newBuffer: (bytes: number) => PooledBuffer,
  ) {}

  /** Room for `count` words: the page, and the first word in it. */
  reserve(count: number): [Page, number] {
    let page = this.pages.at(-1);
    if (!page || page.used + count > page.words.length) {
      const words = new Uint32Array(Math.max(PAGE_WORDS, count));
      page = { buffer: this.newBuffer(words.byteLength), words, used: 0 };
      this.pages.push(page);
    }
    const start = page.used;
    page.used = Math.min(start + Math.ceil(count / this.alignment) * this.alignment, page.words.length);
    return [page, start];
  }
}
