/**
 * Gives the CPU backend its compiler, and the primitives that it can compile. This list is apart from their objects so that it can be
 * loaded later, or not at all. A primitive that is not here is interpreted.
 */
import { compilation } from '../engine/backends/cpu/backend.js';
import { WasmCompiler } from '../engine/backends/cpu/wasm/compiler.js';
import { compileCompact } from './compact/wasm.js';
import { compileSteps } from './conjugate-gradients/wasm.js';
import { compileWindows } from './convolution/wasm.js';
import { compileCorrelation } from './correlation/wasm.js';
import { compileDecomposition } from './decompose/wasm.js';
import { compileWrite } from './elementwise/wasm.js';
import { compileElimination } from './elimination/wasm.js';
import { compileStage } from './fft/wasm.js';
import { compileFilter } from './filter/wasm.js';
import { compileLoop } from './loop/wasm.js';
import { compileMatMul } from './matmul/wasm.js';
import { compileRecurrence } from './recurrence/wasm.js';
import { compileReduce } from './reduce/wasm.js';
import { compileRolling } from './rolling/wasm.js';
import { compileScan } from './scan/wasm.js';
import { compileScatter } from './scatter/wasm.js';
import { compileSearch } from './search/wasm.js';
import { compileSegments } from './segments/wasm.js';
import { compileSort } from './sort/wasm.js';
import { compileSuppression } from './suppression/wasm.js';

compilation.compiler = new WasmCompiler({
  map: compileWrite,
  reduce: compileReduce,
  scan: compileScan,
  loop: compileLoop,
  scatter: compileScatter,
  compact: compileCompact,
  sort: compileSort,
  search: compileSearch,
  matMul: compileMatMul,
  segments: compileSegments,
  decompose: compileDecomposition,
  elimination: compileElimination,
  conjugateGradients: compileSteps,
  windows: compileWindows,
  filter: compileFilter,
  rolling: compileRolling,
  matrixRecurrence: compileRecurrence,
  suppression: compileSuppression,
  fft: compileStage,
  correlation: compileCorrelation,
});
