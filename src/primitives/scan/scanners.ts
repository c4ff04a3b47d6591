/** What each scanner is in WGSL. `shaders/scan/cells.wgsl` says what one must define. */

import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import cellsFile from '../../../shaders/scan/cells.wgsl?raw';
import affineFile from '../../../shaders/scan/scanners/affine.wgsl?raw';
import averageFile from '../../../shaders/scan/scanners/average.wgsl?raw';
import growthFile from '../../../shaders/scan/scanners/growth.wgsl?raw';
import logSumFile from '../../../shaders/scan/scanners/log-sum.wgsl?raw';
import plainFile from '../../../shaders/scan/scanners/plain.wgsl?raw';
import productFile from '../../../shaders/scan/scanners/product.wgsl?raw';
import sumFile from '../../../shaders/scan/scanners/sum.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { declareFold } from '../folds.js';
import type { Scanner, ScanRule } from './index.js';

/** A scanner's WGSL. */
interface ScannerFiles {
  readonly files: readonly string[];
  /** The bytes of one `Cell`. */
  readonly cellBytes: number;
  /** Whether its summaries can be wrong, so that it may have to replay steps. */
  readonly replays: boolean;
}

const floatScanners: Partial<Record<Scanner, ScannerFiles>> = {
  sum: { files: [sumFile], cellBytes: 32, replays: false },
  logSumExp: { files: [logSumFile], cellBytes: 16, replays: false },
  prod: { files: [productFile, growthFile, scaledFile], cellBytes: 32, replays: true },
  affine: { files: [affineFile, growthFile, scaledFile], cellBytes: 32, replays: true },
  average: { files: [averageFile], cellBytes: 24, replays: true },
};

/** Declares what the scanner's files need. For series that are `whole`, and so short, a plain fold is accurate enough. */
export function declareScanner(
  shader: Shader,
  { scanner, exclusive }: ScanRule,
  dtype: DType,
  whole = false,
): ScannerFiles {
  const isFold = scanner !== 'affine' && scanner !== 'average';
  const special = isFloat(dtype) && !(whole && isFold) ? floatScanners[scanner] : undefined;
  const { files, cellBytes, replays } = special ?? { files: [plainFile], cellBytes: 8, replays: false };
  if (isFold) declareFold(shader, scanner, dtype);
  else shader.declareValue(dtype);
  shader.constants({ EXCLUSIVE: exclusive, REPLAYS: replays });
  return { files: [cellsFile, ...files], cellBytes, replays };
}
