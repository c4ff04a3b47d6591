/**
 * Gives the CPU backend its compiler, and the primitives that it can compile. This list is apart from their objects so that it can be
 * loaded later, or not at all. A primitive that is not here is interpreted.
 */
import { compilation } from '../engine/backends/cpu/backend.js';
import { WasmCompiler } from '../engine/backends/cpu/wasm/compiler.js';
import { compileCompact } from './compact/wasm.js';
import { compileWrite } from './elementwise/wasm.js';
import { compileLoop } from './loop/wasm.js';
import { compileMatMul } from './matmul/wasm.js';
import { compileReduce } from './reduce/wasm.js';
import { compileScan } from './scan/wasm.js';
import { compileScatter } from './scatter/wasm.js';
import { compileSearch } from './search/wasm.js';
import { compileSegments } from './segments/wasm.js';
import { compileSort } from './sort/wasm.js';
import { convolutionWriters } from './writers/convolution.js';
import { decompositionsWriters } from './writers/decompositions.js';
import { seriesWriters } from './writers/series.js';
import { solversWriters } from './writers/solvers.js';
import { spectralWriters } from './writers/spectral.js';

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
  ...decompositionsWriters,
  ...solversWriters,
  ...convolutionWriters,
  ...seriesWriters,
  ...spectralWriters,
});
