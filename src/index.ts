/// <reference lib="esnext.disposable" preserve="true" />
/** `tensorweft`: all of `tensorweft/core`, and each op as a method too. */
import './methods/compat.js';
import './methods/display.js';
import './methods/language.js';
import './methods/ops.js';
// At once, so that they also serve reads that never wait for a backend.
import './primitives/compiled.js';
import './primitives/extended/index.js';

export * from './core.js';
