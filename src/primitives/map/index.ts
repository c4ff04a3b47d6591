/** Every scalar op. `basic.ts` has the primitive, and the ops that a bundle always has. */
import type { Node } from '../../engine/graph/node.js';
import { withFunctions } from '../../engine/graph/scalar-functions.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { mapBasic } from './basic.js';

/** A scalar op on operands of one dtype. Scalars are broadcast to the shape of the rest. */
export const map = withFunctions(mapBasic as (op: ScalarOpName, ...operands: Node[]) => Node);
