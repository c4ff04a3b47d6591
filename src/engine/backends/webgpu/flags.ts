/** WebGPU's flag values. Node has them as globals only if the program installs them, which a library should not. */

const MAP_READ = 0x1;
/** `GPUBufferUsage.COPY_SRC`. */
export const COPY_SRC = 0x4;
const COPY_DST = 0x8;
const UNIFORM = 0x40;
const STORAGE = 0x80;
const QUERY_RESOLVE = 0x200;

/** `GPUBufferUsage` for each role that a buffer has here. */
export const usages = {
  storage: STORAGE | COPY_SRC | COPY_DST,
  uniform: UNIFORM | COPY_DST,
  staging: MAP_READ | COPY_DST,
  query: QUERY_RESOLVE | COPY_SRC,
} as const;

/** `GPUMapMode.READ`. */
export const MAP_MODE_READ = 0x1;

/** `GPUShaderStage.COMPUTE`. */
export const COMPUTE_STAGE = 0x4;

/** `GPUTextureUsage`: `COPY_SRC`, `COPY_DST` and `RENDER_ATTACHMENT`, which copies of images need. */
export const IMAGE_USAGE = 0x1 | 0x2 | 0x10;

/** Copies between buffers are in whole words. */
export const wholeWords = (bytes: number): number => Math.ceil(bytes / 4) * 4;
