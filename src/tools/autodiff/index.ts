export { stopGradient } from '../../ops/math/stop-gradient.js';
export { type CustomGradientFunc, customGrad, type GradSaveFunc } from './custom-grad.js';
export { grad, grads, valueAndGrad, valueAndGrads } from './grad.js';
export { variableGrads } from './variable-grads.js';
