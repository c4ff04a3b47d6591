/** What the rules for gradients are written with. */
export * from './formulas.js';
export { positionsOf, readSelection, select, withIndexAxes } from './gather/selection.js';
export * from './index.js';
export { runLoop } from './loop/build.js';
export { partialsOf } from './map/partials.js';
export { reduceGradient } from './reduce/gradient.js';
export { throughLaterSteps } from './scan/gradient.js';
export { scatterGradient } from './scatter/gradient.js';
export { viewGradient } from './view/gradient.js';
