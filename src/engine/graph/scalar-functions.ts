/** The rows of the table of scalar ops that take more than a few instructions. */

import functionsFile from '../../../shaders/engine/functions.wgsl?raw';
import integersFile from '../../../shaders/engine/integers.wgsl?raw';
import * as math from './scalar-math.js';
import type { FunctionName, ScalarOp } from './scalar-ops.js';
import { real, scalarOpFiles, scalarOps } from './scalar-ops.js';
import { threefry } from './threefry.js';

const rows: Record<FunctionName, ScalarOp> = {
  floorDiv: {
    rule: 'arithmetic',
    cost: 6,
    loops: 'float',
    float: [math.floorDiv, 'floorDivFloat($0, $1)'],
    int: [(a, b) => (b === 0 ? 0 : Math.floor(a / b)), 'floorDivInt($0, $1)'],
    uint: [(a, b) => (b === 0 ? 0 : Math.floor(a / b)), 'select($0 / $1, 0u, $1 == 0u)'],
  },
  mod: {
    rule: 'arithmetic',
    cost: 6,
    loops: 'float',
    float: [math.floorMod, 'floorModFloat($0, $1)'],
    int: [(a, b) => (b === 0 ? 0 : math.floorMod(a, b)), 'floorModInt($0, $1)'],
    uint: [(a, b) => (b === 0 ? 0 : a % b), '$0 % $1'],
  },
  pow: {
    rule: 'arithmetic',
    cost: 12,
    loops: 'int',
    float: [math.pow, 'powFloat($0, $1)'],
    int: [math.powInteger, '$T(powInteger(u32($0), u32($1)))'],
  },

  sqrt: real(Math.sqrt, 'sqrtOf($0)', 2),
  exp: real(Math.exp, 'expOf($0)', 4),
  expm1: real(Math.expm1, 'expm1($0)', 6),
  log: real(Math.log, 'logOf($0)', 6),
  log1p: real(Math.log1p, 'log1p($0)', 8),
  logAddExp: real(math.logAddExp, 'logAddExp($0, $1)', 14),
  sigmoid: real((a) => 1 / (1 + Math.exp(-a)), 'sigmoid($0)', 6),
  softplus: real(math.softplus, 'softplus($0)', 12),
  erf: real(math.erf, 'erf($0)', 10),
  sinh: real(Math.sinh, 'sinhOf($0)', 8),
  cosh: real(Math.cosh, 'coshOf($0)', 6),
  tanh: real(Math.tanh, 'tanhOf($0)', 8),
  asinh: real(Math.asinh, 'asinhOf($0)', 12),
  acosh: real(Math.acosh, 'acoshOf($0)', 12),
  atanh: real(Math.atanh, 'atanhOf($0)', 10),
  sin: real(Math.sin, 'sinCos($0).x', 16),
  cos: real(Math.cos, 'sinCos($0).y', 16),
  tan: real(Math.tan, 'tanOf($0)', 16),
  asin: real(Math.asin, 'angleOf($0, otherLeg($0))', 12),
  acos: real(Math.acos, 'angleOf(otherLeg($0), $0)', 12),
  atan: real(Math.atan, 'angleOf($0, 1.0)', 10),
  atan2: real(Math.atan2, 'angleOf($0, $1)', 10),

  // Both languages take the count modulo 32. NumPy shifts everything out.
  leftShift: {
    rule: 'shift',
    int: [(a, b) => (b >>> 0 < 32 ? a << b : 0), 'select($T(0), $0 << u32($1), u32($1) < 32u)'],
  },
  rightShift: {
    rule: 'shift',
    int: [(a, b) => a >> Math.min(b >>> 0, 31), '$0 >> min(u32($1), 31u)'],
    uint: [(a, b) => (b < 32 ? a >>> b : 0), 'select(0u, $0 >> $1, $1 < 32u)'],
  },

  mulHigh: { rule: 'integer', cost: 4, uint: [math.mulHigh, 'mulHigh($0, $1)'] },
  mulDiv: { rule: 'integer', cost: 24, loops: 'int', uint: [math.mulDiv, 'mulDiv($0, $1, $2)'] },
  threefry: { rule: 'integer', cost: 24, uint: [threefry, 'threefry($0, $1, $2)'] },
};

/** Adds the rows to the table, and returns `user`. A constant that is made by this call brings them into a bundle with it. */
export function withFunctions<T>(user: T): T {
  Object.assign(scalarOps, rows);
  scalarOpFiles.add(functionsFile).add(integersFile);
  return user;
}
