import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import * as sparse from '../../kinds/sparse/methods.js';
import { withValues } from '../../kinds/sparse/pattern.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { abs, div, square } from '../../ops/math/arithmetic.js';
import { equal, where } from '../../ops/math/logic.js';
import { sqrt } from '../../ops/math/math.js';
import { fold, sum } from '../../ops/math/reduction.js';
import { among, settle } from '../checks.js';
import { type Frame, tensorFrame } from '../data/frame.js';
import type { Data } from '../data/input.js';
import { sparseFrame } from '../data/sparse-frame.js';
import { type FitResult, Preprocessor } from '../preprocessor.js';

/** The options of `Normalizer`. */
export interface NormalizerOptions {
  /** The norm that each row gets to be 1 in. The default is `'l2'`. */
  norm?: 'l1' | 'l2' | 'max';
}

type Norm = Required<NormalizerOptions>['norm'];

const nonzero = (norms: Tensor): Tensor => where(equal(norms, 0), 1, norms);

/** Both kinds divide by the largest magnitude first, so that the sums neither overflow nor vanish. */
function normalizeDense(x: Tensor, norm: Norm): Tensor {
  const ratios = div(x, nonzero(fold('max', abs(x).node, [1])));
  if (norm === 'max') return ratios;
  return div(ratios, nonzero(norm === 'l1' ? sum(abs(ratios), 1, true) : sqrt(sum(square(ratios), 1, true))));
}

function normalizeSparse(s: SparseTensor, norm: Norm): SparseTensor {
  if (s.nnz === 0) return s;
  const ratios = sparse.div(s, nonzero(sparse.max(withValues(s, abs(s.values)), 1, true)));
  if (norm === 'max') return ratios;
  const totals = sparse.sum(withValues(s, (norm === 'l1' ? abs : square)(ratios.values)), 1, true);
  return sparse.div(ratios, nonzero(norm === 'l1' ? totals : sqrt(totals)));
}

/** Scales each row to a norm of 1. A row of zeros stays. It learns nothing, so it also works without a fit. */
export class Normalizer extends Preprocessor<Tensor | SparseTensor, NormalizerOptions> {
  constructor(options?: NormalizerOptions) {
    super('Normalizer', () => settle(options, { norm: ['l2', among('l1', 'l2', 'max')] }));
  }

  /** Scales the rows. The result is sparse if `x` is. */
  override transform(x: SparseTensor): SparseTensor;
  override transform(x: Exclude<Data, SparseTensor>): Tensor;
  override transform(x: Data): Tensor | SparseTensor;
  override transform(x: Data): Tensor | SparseTensor {
    return super.transform(x);
  }

  /** Notes the columns, and scales the rows. The result is sparse if `x` is. */
  override fitTransform(x: SparseTensor): Promise<SparseTensor>;
  override fitTransform(x: Exclude<Data, SparseTensor>): Promise<Tensor>;
  override fitTransform(x: Data): Promise<Tensor | SparseTensor>;
  override fitTransform(x: Data): Promise<Tensor | SparseTensor> {
    return super.fitTransform(x);
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    // Text is refused now, and not at the first transform.
    if (!frame.sparse) frame.matrix();
    yield [];
    return { state: {} };
  }

  /** @internal */
  override align(frame: Frame): Frame {
    return this.state ? super.align(frame) : frame;
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { norm } = this.options;
    return frame.sparse
      ? sparseFrame(normalizeSparse(frame.sparse(), norm))
      : tensorFrame(normalizeDense(frame.matrix(), norm), frame.names);
  }

  /** @internal */
  restore(): object {
    return {};
  }
}
